"""`factormart fetch`: the only part of the product that uses the network."""
