{#
    Carino's scale, which turns a difference of returns into a difference of log returns. Its arguments
    are 1 plus each return. NULL once all capital is lost.
#}
{% macro carino(growth, benchmark_growth) -%}
    {%- set ours, theirs = '(' ~ growth ~ ')', '(' ~ benchmark_growth ~ ')' -%}
    case
        when {{ ours }} <= 0 or {{ theirs }} <= 0 then null
        when abs({{ ours }} / {{ theirs }} - 1) < 1e-5 then 2 / ({{ ours }} + {{ theirs }})
        else ln({{ ours }} / {{ theirs }}) / ({{ ours }} - {{ theirs }})
    end
{%- endmacro %}
