-- Progress 3 means carried out.
with plans as (
    select
        s_info_windcode as security_id,
        ex_dt as ex_date,
        report_period as period_end,
        ann_dt as announced_on,
        coalesce(cash_dvd_per_sh_pre_tax, cash_dvd_per_sh_after_tax) as cash_per_share,
        stk_dvd_per_sh as new_shares
    from {{ source('wind', 'AShareDividend') }}
    where coalesce(s_div_progress, 3) = 3
)

{{ factormart.dividends_once('plans') }}
