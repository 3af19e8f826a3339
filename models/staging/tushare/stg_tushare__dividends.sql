-- A plan has a row for each stage. cash_div_tax is before tax.
with plans as (
    select
        ts_code as security_id,
        ex_date,
        end_date as period_end,
        greatest(imp_ann_date, ann_date) as announced_on,
        coalesce(cash_div_tax, cash_div) as cash_per_share,
        stk_div as new_shares
    from {{ source('tushare', 'dividend') }}
    where coalesce(div_proc, '实施') like '实施%'
)

{{ factormart.dividends_once('plans') }}
