"""`factormart compare`: our factor returns or exposures beside a vendor's."""
