{% if factormart.is_given('wind') -%}

{{ factormart.adj_factor_findings(
    'AShareEODPrices',
    'select s_info_windcode as security_id, trade_dt as trade_date, s_dq_adjfactor as adj_factor from '
    ~ source('wind', 'AShareEODPrices')
) }}
union all
{{ factormart.repeated_dividend_findings(
    'AShareDividend',
    'select s_info_windcode as security_id, ex_dt as ex_date, report_period as period_end,
    coalesce(cash_dvd_per_sh_pre_tax, cash_dvd_per_sh_after_tax) as cash_per_share, stk_dvd_per_sh as new_shares
    from ' ~ source('wind', 'AShareDividend') ~ ' where coalesce(s_div_progress, 3) = 3'
) }}
{% for table in ['AIndexHS300FreeWeight', 'AIndexCSIAllINDWeight'] -%}
    union all
    {{ factormart.snapshot_findings(
        table,
        "select coalesce(s_info_windcode, 'the index') as code, trade_dt as trade_date, i_weight as percent from "
        ~ source('wind', table)
    ) }}
{% endfor -%}
union all
{{ factormart.calendar_findings(
    'AShareCalendar',
    'select trade_days from ' ~ source('wind', 'AShareCalendar') ~ " where coalesce(s_info_exchmarket, 'SSE') = 'SSE'"
) }}
union all
{{ factormart.shorter_history_findings(
    'AShareEODDerivativeIndicator',
    'select s_info_windcode, trade_dt from ' ~ source('wind', 'AShareEODDerivativeIndicator')
    ~ ' where s_info_windcode not in (select s_info_windcode from ' ~ source('wind', 'AShareCapitalization')
    ~ ' where s_info_windcode is not null)',
    'Earlier days have no market cap, and later days keep the last share count.'
) }}
{% for table, figure in [
    ('AShareIncome', 'coalesce(net_profit_excl_min_int_inc, net_profit_incl_min_int_inc, oper_rev, tot_oper_rev)'),
    ('AShareBalanceSheet', 'coalesce(tot_shrhldr_eqy_excl_min_int, tot_assets)'),
    ('AShareCashFlow', 'net_cash_flows_oper_act'),
] -%}
    union all
    {{ factormart.conflicting_version_findings('wind', table, figure) }}
{% endfor -%}
union all
{{ factormart.minority_income_finding(
    'wind', 'AShareIncome', 'net_profit_excl_min_int_inc', 'net_profit_incl_min_int_inc'
) }}
union all
select {{ factormart.finding(
    'CBondBenchmark', 'no_usable_rows', 'None of its {:,} rows is the one-year deposit rate, 01010203.',
    'It was not used.', 'count(*)'
) }}
from {{ source('wind', 'CBondBenchmark') }}
having bool_and(coalesce(b_info_benchmark, '01010203') != '01010203')
union all
select {{ factormart.finding(
    'AShareConsensusRollingData', 'no_base_year', 'Its {:,} rows have no BENCHMARK_YR.',
    'The last year reported stands in, which is wrong between a preliminary result and the report.', 'count(*)'
) }}
from {{ source('wind', 'AShareConsensusRollingData') }}
where {{ not factormart.is_given('wind', 'AShareConsensusRollingData', 'benchmark_yr') }}
having count(*) > 0

{%- endif %}
