{% macro descriptor_names() %}
    {{ return([
        'beta', 'hsigma', 'dastd', 'cmra', 'rstr', 'lncap', 'stom', 'stoq', 'stoa', 'btop', 'etop', 'cetop',
        'epfwd', 'sgro', 'egro', 'egrlf', 'egrsf', 'mlev', 'dtoa', 'blev',
    ]) }}
{% endmacro %}


{% macro style_names() %}
    {{ return([
        'beta', 'momentum', 'size', 'earnings_yield', 'residual_volatility', 'growth', 'book_to_price',
        'leverage', 'liquidity', 'nonlinear_size',
    ]) }}
{% endmacro %}


{# Size and non-linear size need only a market cap, so they are never filled in. #}
{% macro fillable_style_names() %}
    {{ return(factormart.style_names() | reject('in', ['size', 'nonlinear_size']) | list) }}
{% endmacro %}
