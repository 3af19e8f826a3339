with statements as (
    select
        {{ factormart.tushare_version() }},
        coalesce(revenue, total_revenue) as revenue_ytd,
        coalesce(n_income_attr_p, n_income) as net_income_ytd,
        coalesce(diluted_eps, basic_eps) as eps_ytd
    from {{ source('tushare', 'income') }}
    union all by name
    select
        {{ factormart.tushare_version() }},
        total_assets,
        total_cur_assets as current_assets,
        total_liab as total_liabilities,
        total_cur_liab as current_liabilities,
        coalesce(total_ncl, total_liab - nullif(total_cur_liab, 0)) as long_term_debt,
        {{ factormart.sum_of_given('st_borr', 'lt_borr', 'bond_payable', 'non_cur_liab_due_1y') }} as total_debt,
        coalesce(total_hldr_eqy_exc_min_int, total_hldr_eqy_inc_min_int - coalesce(minority_int, 0))
        - greatest(oth_eqt_tools, oth_eqt_tools_p_shr, 0) as common_equity,
        oth_eqt_tools_p_shr as preferred_equity,
        coalesce(total_hldr_eqy_inc_min_int, total_assets - total_liab) as total_equity,
        total_share as shares_outstanding
    from {{ source('tushare', 'balancesheet') }}
    union all by name
    select
        {{ factormart.tushare_version() }},
        n_cashflow_act as operating_cash_flow_ytd,
        c_pay_acq_const_fiolta as capital_expenditure_ytd,
        nullif(depr_fa_coga_dpba, 0) + coalesce(amort_intang_assets, 0) + coalesce(lt_amort_deferred_exp, 0)
            as depreciation_ytd,
        c_pay_dist_dpcp_int_exp as dividends_paid_ytd
    from {{ source('tushare', 'cashflow') }}
),

usable as (
    select * from statements where {{ factormart.is_usable_version() }}
),

versions as (
    {{ factormart.first_values('usable', 'security_id, period_end, announced_on') }}
),

-- A share count is filled in only until the period's balance sheet gives one.
known as (
    select * replace (last_value(shares_outstanding ignore nulls) over so_far as shares_outstanding)
    from versions
    window so_far as {{ factormart.versions_so_far() }}
)

{{ factormart.with_period_end_shares('known') }}
