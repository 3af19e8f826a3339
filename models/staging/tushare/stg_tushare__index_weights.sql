with snapshots as (
    select index_code as code, trade_date, con_code as security_id, weight as percent
    from {{ source('tushare', 'index_weight') }}
)

{{ factormart.whole_snapshots('snapshots') }}
