{{ config(meta={'date_column': 'known_from'}) }}

-- Each fiscal period as it stood from each day on which something about it was published.
select
    security_id,
    period_index,
    fiscal_year,
    fiscal_quarter,
    period_end,
    known_from,
    min(announced_on) over so_far as first_announced_on,
    {% for figure in factormart.statement_columns() -%}
        last_value({{ figure }} ignore nulls) over so_far as {{ figure }}{{ ',' if not loop.last }}
    {% endfor %}
from {{ ref('int_statements') }}
where {{ factormart.has_news_in_batch(ref('int_statements')) }}
window so_far as (
    partition by security_id, period_index
    order by announced_on, period_end, stated_announced_on nulls first rows unbounded preceding
)
qualify known_from is distinct from lead(known_from) over so_far
