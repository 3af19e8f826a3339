with reports as (
    select
        {{ factormart.wind_version() }},
        coalesce(oper_rev, tot_oper_rev) as revenue_ytd,
        coalesce(net_profit_excl_min_int_inc, net_profit_incl_min_int_inc) as net_income_ytd,
        coalesce(s_fa_eps_diluted, s_fa_eps_basic) as eps_ytd,
        net_profit_after_ded_nr_lp as recurring_income
    from {{ source('wind', 'AShareIncome') }}
    union all by name
    select
        {{ factormart.wind_version() }},
        tot_assets as total_assets,
        tot_cur_assets as current_assets,
        tot_liab as total_liabilities,
        tot_cur_liab as current_liabilities,
        coalesce(tot_non_cur_liab, tot_liab - nullif(tot_cur_liab, 0)) as long_term_debt,
        {{ factormart.sum_of_given('st_borrow', 'lt_borrow', 'bonds_payable', 'non_cur_liab_due_within_1y') }}
            as total_debt,
        coalesce(tot_shrhldr_eqy_excl_min_int, tot_shrhldr_eqy_incl_min_int - coalesce(minority_int, 0))
        - greatest(other_equity_tools, other_equity_tools_p_shr, 0) as common_equity,
        other_equity_tools_p_shr as preferred_equity,
        coalesce(tot_shrhldr_eqy_incl_min_int, tot_assets - tot_liab) as total_equity,
        tot_shr as shares_outstanding
    from {{ source('wind', 'AShareBalanceSheet') }}
    union all by name
    select
        {{ factormart.wind_version() }},
        net_cash_flows_oper_act as operating_cash_flow_ytd,
        cash_pay_acq_const_fiolta as capital_expenditure_ytd,
        nullif(depr_fa_coga_dpba, 0) + coalesce(amort_intang_assets, 0) + coalesce(amort_lt_deferred_exp, 0)
            as depreciation_ytd,
        cash_pay_dist_dpcp_int_exp as dividends_paid_ytd
    from {{ source('wind', 'AShareCashFlow') }}
    union all by name
    select {{ factormart.wind_version() }}, columns('^s_(fa|stm)_')
    from {{ source('wind', 'AShareFinancialIndicator') }}
),

statements as (
    select * from reports
    {% if factormart.is_given('wind', 'AShareEODDerivativeIndicator', 'net_cash_flows_oper_act_ttm') and not (
        execute and (
            factormart.is_given('wind', 'AShareCashFlow', 'net_cash_flows_oper_act')
            or factormart.is_given('wind', 'AShareFinancialIndicator', 's_fa_ocfps')
        )
    ) -%}
        -- The last resort: while a yearly report is the latest, the daily trailing figure is that year's.
        union all by name
        select
            years.security_id,
            years.period_end,
            min(daily.trade_dt) as announced_on,
            arg_min(daily.net_cash_flows_oper_act_ttm, daily.trade_dt) as operating_cash_flow_ytd,
            20 as precedence
        from (
            select
                security_id,
                period_end,
                min(announced_on) as reported_on,
                lead(reported_on, 1, reported_on + 30) over (partition by security_id order by period_end) as next_on
            from reports
            where announced_on > period_end
            group by security_id, period_end
            qualify month(period_end) = 12
        ) as years
        inner join {{ source('wind', 'AShareEODDerivativeIndicator') }} as daily
            on years.security_id = daily.s_info_windcode
            and daily.trade_dt > years.reported_on and daily.trade_dt < least(years.next_on, years.reported_on + 30)
        where daily.net_cash_flows_oper_act_ttm is not null
        group by years.security_id, years.period_end
    {%- endif %}
),

usable as (
    select * from statements where {{ factormart.is_usable_version() }}
),

versions as (
    {{ factormart.first_values('usable', 'security_id, period_end, announced_on') }}
),

known as (
    select
        security_id,
        period_end,
        announced_on,
        last_value(columns(* exclude (security_id, period_end, announced_on)) ignore nulls) over so_far
    from versions
    window so_far as {{ factormart.versions_so_far() }}
),

counted as (
    {{ factormart.with_period_end_shares('known') }}
)

-- The indicator table may be overwritten by corrections, so it only fills what the statements lack.
select
    * exclude (
        recurring_income, s_fa_ocfps, s_fa_orps, s_fa_bps, s_fa_deductedprofit, s_fa_interestdebt, s_stm_is,
        s_fa_eps_basic
    ) replace (
        coalesce(revenue_ytd, s_fa_orps * shares_outstanding) as revenue_ytd,
        coalesce(eps_ytd, s_fa_eps_basic) as eps_ytd,
        coalesce(operating_cash_flow_ytd, s_fa_ocfps * shares_outstanding) as operating_cash_flow_ytd,
        coalesce(depreciation_ytd, nullif(s_stm_is, 0)) as depreciation_ytd,
        coalesce(common_equity, s_fa_bps * shares_outstanding) as common_equity,
        coalesce(total_debt, s_fa_interestdebt) as total_debt
    ),
    coalesce(recurring_income, s_fa_deductedprofit) / shares_outstanding as operating_eps_ytd
from counted
