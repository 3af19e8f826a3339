{{ config(materialized='ephemeral') }}

-- Balances and flows that the balance sheet contradicts.
{% set apart = factormart.times_apart %}

with filings as (select * from {{ ref('int_filing_witnesses') }}),

-- A total is wrong if the rest of the balance sheet implies one that is far from it, and near the last statement's.
total_cells as (
    {% for figure, given, implied, last, is_exact in [
        ('total_assets', 'assets', 'liabilities + equity', 'last_assets', true),
        ('total_liabilities', 'liabilities', 'assets - equity', 'last_liabilities', true),
        ('total_equity', 'total_equity', 'assets - liabilities', 'last_equity', true),
        (
            'common_equity', 'common_equity', 'last_common_equity + net_assets - last_net_assets',
            'last_common_equity', false
        ),
    ] -%}
        select
            security_id,
            filing_number,
            'unbalanced_statement' as issue,
            '{{ figure }}' as figure,
            {{ given }} as given,
            case when {{ is_exact }} and total_equity is not null then {{ implied }} end as used
        from filings
        where abs({{ given }} - ({{ implied }})) > 0.02 * abs(assets)
            and {{ apart(given, implied) }} >= 5 and {{ apart(implied, last) }} < 2
            -- Equity near the net assets is sound, and it was the last statement's that was not.
            and ({{ is_exact }} or {{ apart(given, 'net_assets') }} >= 2)
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

wrong_incomes as (select * from {{ ref('int_per_share_faults') }} where issue = 'income_against_eps'),

sound_totals as materialized (
    select
        statements.*,
        10 * greatest(filings.assets, filings.last_assets, statements.revenue_ytd, statements.revenue_qtr) as most_flow
    from {{ ref('int_filings') }} as statements
    inner join filings using (security_id, filing_number)
    anti join total_cells using (security_id, filing_number)
    anti join wrong_incomes using (security_id, filing_number)
    where filings.assets > 0
),

impossible_cells as (
    select security_id, filing_number, 'impossible_figure' as issue, figure, given
    from (
        select
            security_id,
            filing_number,
            {% for part, total in [
                ('current_assets', 'total_assets'), ('preferred_equity', 'total_assets'),
                ('current_liabilities', 'total_liabilities'), ('long_term_debt', 'total_liabilities'),
                ('total_debt', 'total_liabilities'),
            ] -%}
                case when {{ total }} > 0 and {{ part }} not between -0.01 * total_assets and 2 * {{ total }}
                    then {{ part }}
                end as {{ part }},
            {% endfor -%}
            {% for flow in factormart.flow_columns() if flow not in factormart.per_share_columns() -%}
                case when abs({{ flow }}) > most_flow then {{ flow }} end as {{ flow }}{{ ',' if not loop.last }}
            {% endfor %}
        from sound_totals
    ) as figures
    unpivot (given for figure in (columns(* exclude (security_id, filing_number))))
)

select * from total_cells  -- noqa: AM07
union all by name
select * from impossible_cells
