"""One module for each part of the page. Each turns marts into blocks."""
