"""The CNE5 names, written out so that tests do not take them from what they test."""

DESCRIPTORS = (
    *("beta", "hsigma", "dastd", "cmra", "rstr", "lncap", "stom", "stoq", "stoa", "btop"),
    *("etop", "cetop", "epfwd", "sgro", "egro", "egrlf", "egrsf", "mlev", "dtoa", "blev"),
)
STYLES = (
    *("beta", "momentum", "size", "earnings_yield", "residual_volatility"),
    *("growth", "book_to_price", "leverage", "liquidity", "nonlinear_size"),
)
