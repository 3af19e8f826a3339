{# One finding for all of a portfolio's lists that share a fault, with the `value` of the first. #}
{% macro list_finding(issue, detail, action, value) -%}
    {{ factormart.finding(
        'holdings', issue, '{}, in {:,} list(s): ' ~ detail, action,
        'portfolio_id', 'count(*)', 'arg_min(' ~ value ~ ', trade_date)', day='min(trade_date)'
    ) }}
{%- endmacro %}
