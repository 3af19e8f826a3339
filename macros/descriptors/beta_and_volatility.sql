{#
    BETA, HSIGMA, DASTD and CMRA, from one stock's lists of returns. BETA regresses its one-day excess returns
    on the market's. python_udfs/time_series/returns.py has the formulas.
#}
{% macro beta_and_volatility() -%}
    rolling_descriptors(
        struct_pack(day_number, excess_return, market_excess_return, excess_log_return),
        {{ factormart.settings_struct([
            'beta_window', 'beta_half_life', 'beta_min_observations',
            'dastd_window', 'dastd_half_life', 'dastd_min_observations',
            'cmra_months', 'days_per_month', 'methodology',
        ]) }}
    )
{%- endmacro %}
