{# Whether a day's gross return is within the price limit or, where there is none, within a quarter. #}
{% macro is_ordinary(move) -%}
    ({{ move }} between ordinary_fall and ordinary_rise)
{%- endmacro %}


{# Whether the day's return is ordinary, and smaller than as given, with this price adjustment. #}
{% macro explains(adjustment) -%}
    {%- set move = 'ratio * ' ~ adjustment -%}
    ({{ factormart.is_ordinary(move) }} and abs(ln({{ move }})) < abs(ln(given_move)) - 0.005)
{%- endmacro %}


{# Whether a ratio is ten or a tenth, as when a decimal point has slipped by one place. #}
{% macro is_tenfold(ratio) -%}
    coalesce(abs(abs(log10({{ ratio }})) - 1) < 0.009, false)
{%- endmacro %}
