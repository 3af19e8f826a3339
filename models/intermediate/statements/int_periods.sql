{{ config(meta={
    'date_column': 'known_from', 'news_in': 'int_period_versions', 'lookback': {'int_period_versions': 'all'},
    'compressed_numbers': [],
}) }}

-- Each fiscal period with its trailing twelve months, again whenever it or an earlier period has news.
{% set apart = factormart.times_apart %}

with versions as (
    select
        *,
        lead(known_from, 1, {{ factormart.end_of_time() }})
            over (partition by security_id, period_index order by known_from) as known_until
    from {{ ref('int_period_versions') }}
),

touched as (
    select security_id, known_from, min(period_index) as period_index
    from versions
    group by security_id, known_from
),

periods as (
    select versions.* exclude (known_until) replace (touched.known_from as known_from)
    from touched
    inner join versions
        on touched.security_id = versions.security_id and touched.period_index <= versions.period_index
        and touched.known_from >= versions.known_from and touched.known_from < versions.known_until
),

pieces as (
    select
        periods.*,
        -- Fewer than the fiscal quarter says in the short year that leads to a new year end.
        case 4
            when back_1.fiscal_quarter then 1 when back_2.fiscal_quarter then 2 when back_3.fiscal_quarter then 3
        end as quarters_to_date,
        quarters_to_date <= periods.fiscal_quarter and quarters_to_date = back_4.fiscal_quarter as has_pieces,
        periods.fiscal_quarter = 4 and quarters_to_date is null and periods.moves_year_end is not true as is_whole_year,
        {% for flow in factormart.statement_flows() + ['first_revenue', 'first_net_income'] -%}
            case quarters_to_date
                when 1 then back_1.{{ flow }}_ytd when 2 then back_2.{{ flow }}_ytd when 3 then back_3.{{ flow }}_ytd
            end as {{ flow }}_last_year,
            back_4.{{ flow }}_ytd as {{ flow }}_year_ago,
        {% endfor -%}
        {% for flow in factormart.statement_flows() -%}
            periods.{{ flow }}_qtr + back_1.{{ flow }}_qtr + back_2.{{ flow }}_qtr + back_3.{{ flow }}_qtr
                as {{ flow }}_four_quarters{{ ',' if not loop.last }}
        {% endfor %}
    from periods
    {% for quarters in [1, 2, 3, 4] -%}
        left join versions as back_{{ quarters }}
            on {{ factormart.version_known('back_' ~ quarters, 'periods', quarters) }}
    {% endfor %}
),

-- Last year and its interim are of different businesses if the part has more revenue than the whole, or if a
-- restatement took the part far from its share of the whole.
checked as (
    select
        *,
        {% for name, flow in {
            'revenue_misfit': 'revenue', 'first_revenue_misfit': 'first_revenue',
            'income_misfit': 'net_income', 'first_income_misfit': 'first_net_income',
        }.items() -%}
            {{ apart(flow ~ '_year_ago', flow ~ '_last_year * quarters_to_date / 4') }} as {{ name }},
        {% endfor -%}
        has_pieces and coalesce(
            (revenue_last_year > 0 and revenue_year_ago > 1.1 * revenue_last_year)
            or revenue_misfit > 2 * first_revenue_misfit,
            isfinite(income_misfit) and income_misfit > 5 * first_income_misfit,
            false
        ) as spans_a_break
    from pieces
),

summed as (
    select
        * exclude (first_revenue_ytd, first_net_income_ytd),
        {% for flow in factormart.statement_flows() -%}
            coalesce(
                case
                    when is_whole_year then {{ flow }}_ytd
                    when has_pieces and not (spans_a_break and {{ var('input_repairs') }})
                        then {{ flow }}_ytd + {{ flow }}_last_year - {{ flow }}_year_ago
                end,
                {{ flow }}_four_quarters
            ) as {{ flow }}_ttm{{ ',' if not loop.last }}
        {% endfor %}
    from checked
)

select
    security_id,
    period_index,
    fiscal_quarter,
    period_end,
    known_from,
    first_announced_on,
    spans_a_break,
    {% for flow in factormart.statement_flows() -%}
        coalesce({{ flow }}_ytd, {{ flow }}_qtr) is not null as has_{{ flow }},
        {{ 'coalesce(eps_ttm, net_income_ttm / shares_outstanding)' if flow == 'eps' else flow ~ '_ttm' }}
            as {{ flow }}_ttm,
    {% endfor -%}
    {{ factormart.statement_balances() | join(', ') }},
    eps_qtr, eps_ytd, net_income_qtr, net_income_ytd
from summed
