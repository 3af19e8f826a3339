{{ config(materialized='ephemeral') }}

-- Share counts, EPS and net incomes that the market or the other two contradict.
{% set apart = factormart.times_apart %}

with filings as (
    select
        *,
        coalesce(traded_at_end, traded_at_filing) as traded,
        income / nullif(eps, 0) as earning_shares,
        least({{ apart('shares', 'earning_shares') }}, {{ apart('shares', 'earning_shares * late_split') }}) < 1.5
            as eps_confirms_shares
    from {{ ref('int_filing_witnesses') }}
),

-- No traded count reaches back before the first price. Those counts are in the unit of the latest of them, which
-- only EPS can tell from a share issue, unless it is larger than issues are.
latest_units as (
    select
        security_id,
        known_from,
        arg_max(
            case
                when eps_confirms_shares then 1
                when {{ apart('shares', 'traded') }} > if({{ apart('earning_shares', 'traded') }} < 1.5, 1.5, 3.9)
                    then traded / shares
                else 1
            end,
            filing_number
        ) as unit,
        max(period_end) as period_end
    from filings
    where traded_at_end is null and shares is not null
    group by security_id, known_from
),

units as (
    select security_id, known_from, arg_max(unit, (period_end, known_from)) over so_far as unit
    from latest_units
    window so_far as (partition by security_id order by known_from)
),

counted as (
    select
        filings.*,
        least({{ apart('shares', 'traded_at_end') }}, {{ apart('shares', 'traded_at_filing') }}) as times_off,
        case
            when late_split != 1 and {{ apart('shares / late_split', 'traded') }} < least(times_off, 1.5)
                then shares / late_split
            -- No share issue is this large, and a vendor may have worked out EPS from the wrong count.
            when times_off > 50 and {{ apart('most_shares', 'traded_at_end') }} < 1.5 then traded_at_end
            when eps_confirms_shares or coalesce(times_off, 1) < 1.5 then shares
            -- New shares count before they are listed, and bring equity with them.
            when traded_at_end < shares and common_equity > greatest(last_common_equity * sqrt(times_off), 0)
                then shares
            when traded_at_end is not null then traded_at_end
            when {{ apart('shares * unit', 'traded') }} < {{ apart('shares', 'traded') }} then shares * unit
            when {{ apart('shares', 'earning_shares') }} >= 5 and {{ apart('earning_shares', 'traded') }} < times_off
                then earning_shares
            else shares
        end as true_shares
    from filings
    left join units using (security_id, known_from)
),

earnings as materialized (
    select
        *,
        coalesce(true_shares, traded_at_end) as share_count,
        income / share_count as implied_eps,
        late_split != 1 and {{ apart('eps / late_split', 'implied_eps') }} < {{ apart('eps', 'implied_eps') }}
            as eps_is_before_split,
        eps / if(eps_is_before_split, late_split, 1) as based_eps,
        -- EPS is rounded, is per the year's mean share, and leaves out what preferred shares earn.
        abs(based_eps - implied_eps) > 0.0051 * split_factor * late_split + 0.1 * preferred_equity / share_count
        and coalesce(income / nullif(based_eps, 0), 'inf')
        not between least(share_count, fewest_shares) / 1.9 and greatest(share_count, most_shares) * 1.9 as disagree,
        {{ apart('income / quarters', 'last_quarterly_income') }} as income_step,
        {{ apart('based_eps / quarters', 'last_quarterly_eps') }} as eps_step,
        case
            when disagree is not true then null
            when {{ apart('based_eps', 'implied_eps') }} >= 5 and income_step > 2 * eps_step then 'net_income'
            -- Where EPS is always too large, it may as well be net income that is in thousands.
            when abs(based_eps) >= 5 * abs(implied_eps) and (eps_step > 2 * income_step) is not true then 'unknown'
            else 'eps'
        end as wrong_figure
    from counted
)

select
    security_id,
    filing_number,
    'statement_share_count' as issue,
    'shares_outstanding' as figure,
    shares as given,
    true_shares as used
from earnings
where true_shares != shares
union all
select security_id, filing_number, 'share_counts_differ', 'shares_outstanding', shares, traded
from earnings
where eps_confirms_shares and true_shares = shares and traded_at_end is not null and times_off >= 1.5
union all
select security_id, filing_number, 'eps_before_split', 'late_split', late_split, 1
from earnings
where eps_is_before_split
union all
select security_id, filing_number, 'eps_against_income', 'eps' || basis, based_eps, implied_eps
from earnings
where wrong_figure = 'eps'
union all
select security_id, filing_number, 'income_against_eps', 'net_income' || basis, income, based_eps * share_count
from earnings
where wrong_figure = 'net_income'
union all
select security_id, filing_number, 'eps_and_income_differ', 'eps' || basis, based_eps, implied_eps
from earnings
where wrong_figure = 'unknown'
