{{ config(materialized='compared_by_date', meta={'date_column': 'known_from'}) }}

-- Each published statement, with the day from which it counts, its place among the company's quarters, and its
-- per-share figures per base share.
with given as not materialized (
    select
        * exclude (fiscal_year) replace (
            -- A 52-week year may end a few days into the next quarter.
            cast(coalesce(fiscal_quarter, quarter(period_end - 10)) as integer) as fiscal_quarter,
            case
                when announced_on > period_end then announced_on
                when coalesce(fiscal_quarter, quarter(period_end - 10)) = 4 then period_end + 120
                else period_end + 62
            end as announced_on
        ),
        announced_on as stated_announced_on
    from {{ ref('stg_financials') }}
),

coded as (
    {{ factormart.under_current_codes('given', 'announced_on', key=['period_end']) }}
),

dated as (
    select
        coded.*,
        -- Reports from before the first price all count from that day, so a new listing changes no earlier one.
        greatest(coded.announced_on + 1, securities.first_priced_on) as known_from,
        greatest(coded.announced_on, securities.first_priced_on) as filed_on,
        {{ factormart.month_index('coded.period_end - 10') }} as end_month,
        end_month + 3 * (4 - coded.fiscal_quarter) as year_end_month
    from coded
    inner join {{ ref('int_securities') }} as securities on coded.security_id = securities.security_id
),

-- Quarters are counted from the company's first by their dates, as a new fiscal year reuses or skips labels.
-- The labels only take out the month or two by which a quarter that is counted in weeks may stray.
placed as (
    select
        *,
        cast(row_number() over filed as integer) as filing_number,
        first_value(end_month) over filed as first_month,
        {{ factormart.months_apart('year_end_month', 'first_value(year_end_month) over filed') }} as drift,
        coalesce(end_month > max(end_month) over earlier and abs(
            {{ factormart.months_apart('year_end_month', 'arg_max(year_end_month, end_month) over earlier') }}
        ) > 1, false) as moves_year_end
    from dated
    window
        filed as (partition by security_id order by known_from, period_end, announced_on, stated_announced_on),
        earlier as (filed rows between unbounded preceding and 1 preceding)
),

splits as (
    {{ factormart.split_spans() }}
)

select
    placed.* exclude (end_month, year_end_month, first_month, drift, stated_announced_on) replace (
        -- Accounting standards restate EPS for a split before the filing.
        {% for figure in factormart.per_share_columns() -%}
            placed.{{ figure }} * coalesce(filed.split_factor, 1) as {{ figure }},
        {% endfor -%}
        case when placed.shares_outstanding > 0 then placed.shares_outstanding / coalesce(ended.split_factor, 1) end
            as shares_outstanding
    ),
    cast(
        placed.first_month // 3
        + round((placed.end_month - placed.first_month - if(abs(placed.drift) <= 2, placed.drift, 0)) / 3) as integer
    ) as period_index,
    coalesce(ended.split_factor, 1) as split_factor,
    coalesce(filed.split_factor, 1) / coalesce(ended.split_factor, 1) as late_split
from placed
left join splits as ended
    on placed.security_id = ended.security_id and {{ factormart.in_span('placed.period_end', 'ended') }}
left join splits as filed
    on placed.security_id = filed.security_id and {{ factormart.in_span('placed.announced_on', 'filed') }}
