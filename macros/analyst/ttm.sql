{#
    For analysts' models: docs/own-factors.md. A query for all of `relation` with a column `<flow>_ttm`, the
    trailing twelve months as known on the day. A per-share flow is on the day's share basis.
#}
{% macro ttm(relation, flow, date_column='month_end') -%}
    {%- if flow not in factormart.statement_flows() -%}
        {%- do exceptions.raise_compiler_error(
            'ttm knows no flow "' ~ flow ~ '". The flows: ' ~ factormart.statement_flows() | join(', ') ~ '.'
        ) -%}
    {%- endif -%}
    {%- set day = 'given.' ~ date_column -%}
    {%- set is_per_share = flow in ['eps', 'operating_eps'] -%}
    select
        given.*,
        {{ factormart.unless_stale('known.' ~ flow, day, factormart.setting('statement_stale_days') | string) }}
        {%- if is_per_share %} / coalesce(splits.split_factor, 1){% endif %} as {{ flow }}_ttm
    from {{ relation }} as given
    asof left join {{ ref('factormart', 'int_alpha_statements') }} as known
        on given.security_id = known.security_id and {{ day }} >= known.known_from
    {%- if is_per_share %}
        asof left join {{ ref('factormart', 'int_splits') }} as splits
            on given.security_id = splits.security_id and {{ day }} >= splits.ex_date
    {%- endif %}
{%- endmacro %}
