{{ config(meta={
    'date_column': 'known_from', 'news_in': 'int_filings', 'lookback': {'int_filings': 'all'},
}) }}

-- Each figure of a statement that its witnesses contradict, with the value that they agree on, or NULL.
-- docs/statements.md gives the rules in words.
with cells as (
    select * from {{ ref('int_per_share_faults') }}
    union all by name
    select * from {{ ref('int_balance_faults') }}
)

select
    cells.*,
    filings.known_from,
    filings.period_end,
    -- Takes a figure per base share back to the statement's own basis.
    case
        when cells.figure = 'shares_outstanding' then filings.split_factor
        when starts_with(cells.figure, 'eps') then 1 / filings.split_factor / filings.late_split
        else 1
    end as to_stated
from cells
inner join {{ ref('int_filings') }} as filings using (security_id, filing_number)
