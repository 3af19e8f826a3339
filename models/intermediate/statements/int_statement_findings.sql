{{ config(materialized='compared_by_date', meta={'findings': true}) }}

-- What was repaired or doubted in statements and estimates, in the columns of `data_issues`.
with cells as (
    select
        *,
        format('{} for {} has {} {:.6g}', security_id, period_end, figure, given * to_stated) as stated,
        format('{:.6g}', used * to_stated) as implied,
        case issue
            when 'statement_share_count' then 'the count of shares that trade'
            when 'eps_against_income' then 'net income over shares'
            when 'income_against_eps' then 'EPS times shares'
            when 'unbalanced_statement' then 'the rest of the balance sheet and the statement before'
            when 'impossible_figure' then 'the size of the balance sheet'
        end as witness
    from {{ ref('int_statement_repairs') }}
)

{% for issue, is_replaced in [
    ('statement_share_count', true), ('eps_against_income', true), ('income_against_eps', true),
    ('unbalanced_statement', true), ('unbalanced_statement', false), ('impossible_figure', false),
] -%}
    select {{ factormart.repair_finding(
        'financials', issue, '{}, against {}{}.',
        'the implied value is used.' if is_replaced else 'the value counts as missing.',
        'stated', 'witness', "coalesce(', which gives ' || implied, '')", stock='security_id', day='known_from'
    ) }}
    from cells
    where issue = '{{ issue }}' and used is {{ 'not' if is_replaced }} null
    union all
{% endfor -%}

select {{ factormart.finding(
    'financials', 'share_counts_differ',
    '{}, which its EPS confirms, but {} shares trade. {:,} statements are like it.',
    'They were used. Per-share factors are wrong unless the statements are per share of the class that is priced.',
    'arg_min(stated, filing_number)', 'arg_min(implied, filing_number)', 'count(*)',
    stock='security_id', day='min(known_from)'
) }}
from cells
where issue = 'share_counts_differ'
group by security_id

union all

select {{ factormart.finding(
    'financials', 'eps_and_income_differ', '{}, but net income over shares is {}. {:,} statements are like it.',
    'Both were used, as nothing shows which is wrong. Money must be in currency units.',
    'arg_min(stated, filing_number)', 'arg_min(implied, filing_number)', 'count(*)',
    stock='security_id', day='min(known_from)'
) }}
from cells
where issue = 'eps_and_income_differ'
group by security_id

union all

select {{ factormart.repair_finding(
    'financials', 'ttm_across_a_break',
    "The TTM of {} to {} would take one business's interim from another's year, as after a restatement of only one.",
    'the last full year stands in.', 'security_id', 'period_end', stock='security_id', day='min(known_from)'
) }}
from {{ ref('int_periods') }}
where spans_a_break
group by security_id, period_end

union all

select {{ factormart.finding(
    'financials', 'fiscal_year_moved', 'With its report for {}, {} ends its fiscal year in another month.',
    'A TTM is used only where it covers twelve months.', 'period_end', 'security_id',
    stock='security_id', day='known_from'
) }}
from {{ ref('int_filings') }}
where moves_year_end

union all

{{ factormart.contradicted_estimates(ref('int_estimates')) }}
