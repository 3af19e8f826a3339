{{ config(meta={
    'date_column': 'known_from', 'news_in': 'int_filings', 'compressed_numbers': [],
    'lookback': {'int_filings': 'all', 'int_statement_repairs': 'all'},
}) }}

-- Each fiscal period as it stood from each day on which something about it was published, with the repairs made.
{% set figures = factormart.flow_columns() + factormart.statement_balances() %}

with repairs as (
    select security_id, filing_number, map(list(figure), list(used)) as cells
    from {{ ref('int_statement_repairs') }}
    where issue = 'eps_before_split'
        or ({{ var('input_repairs') }} and issue not in ('share_counts_differ', 'eps_and_income_differ'))
    group by all
),

filings as not materialized (
    select
        filings.security_id,
        filings.filing_number,
        filings.period_index,
        filings.fiscal_quarter,
        filings.period_end,
        filings.announced_on,
        filings.known_from,
        filings.moves_year_end,
        {% for figure in figures -%}
            case
                when repairs.cells is null then filings.{{ figure }}
                when map_contains(repairs.cells, '{{ figure }}') then repairs.cells['{{ figure }}']
                {% if figure in factormart.per_share_columns() -%}
                    when map_contains(repairs.cells, 'late_split') then filings.{{ figure }} / filings.late_split
                {% endif -%}
                else filings.{{ figure }}
            end as {{ figure }}{{ ',' if not loop.last }}
        {% endfor %}
    from {{ ref('int_filings') }} as filings
    left join repairs on filings.security_id = repairs.security_id and filings.filing_number = repairs.filing_number
),

repeated as (
    select security_id, period_index from {{ ref('int_filings') }}
    group by all
    having count(*) > 1
)

-- Most periods are published once, and need no window.
select
    * exclude (filing_number, announced_on),
    announced_on as first_announced_on,
    revenue_ytd as first_revenue_ytd,
    net_income_ytd as first_net_income_ytd
from filings
anti join repeated using (security_id, period_index)

union all by name

select
    security_id,
    period_index,
    fiscal_quarter,
    period_end,
    known_from,
    first_value(announced_on) over so_far as first_announced_on,
    bool_or(moves_year_end) over so_far as moves_year_end,
    first_value(revenue_ytd ignore nulls) over so_far as first_revenue_ytd,
    first_value(net_income_ytd ignore nulls) over so_far as first_net_income_ytd,
    {% for figure in figures -%}
        last_value({{ figure }} ignore nulls) over so_far as {{ figure }}{{ ',' if not loop.last }}
    {% endfor %}
from filings
semi join repeated using (security_id, period_index)
window so_far as (partition by security_id, period_index order by announced_on, filing_number rows unbounded preceding)
qualify known_from is distinct from lead(known_from) over so_far
