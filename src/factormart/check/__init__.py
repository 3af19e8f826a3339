"""`factormart check`: what a build would make of the input, without building."""
