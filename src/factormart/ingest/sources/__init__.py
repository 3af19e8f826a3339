"""The places that rows come from. Each gives a header and batches of cells, and knows no table."""
