with snapshots as (
    select code, trade_dt as trade_date, s_con_windcode as security_id, max(i_weight) as percent
    from (
        select *, coalesce(s_info_windcode, '000300.SH') as code from {{ source('wind', 'AIndexHS300FreeWeight') }}
        union all
        select *, coalesce(s_info_windcode, '000985.CSI') from {{ source('wind', 'AIndexCSIAllINDWeight') }}
    )
    group by all
),

weighted as (
    {{ factormart.whole_snapshots('snapshots') }}
),

-- S_CON_OUTDATE is the last day in.
all_spans as (
    select
        {{ factormart.index_id('s_info_windcode') }} as index_id,
        s_con_windcode as security_id,
        s_con_indate as valid_from,
        coalesce(max(s_con_outdate) + 1, {{ factormart.end_of_time() }}) as valid_to
    from {{ source('wind', 'AIndexMembers') }}
    where s_con_indate is not null and {{ factormart.is_a_share('s_con_windcode') }}
    group by index_id, security_id, valid_from
),

-- The whole table has thousands of indexes, whose lists would dwarf the prices.
spans as (
    select * from all_spans
    where (select count(distinct members.index_id) from all_spans as members) <= 10
        or index_id in (select benchmark_id from {{ source('standard', 'holdings') }})
        or index_id in (
            '000016.SH', '000300.SH', '000905.SH', '000906.SH', '000852.SH',
            {{ factormart.sql_text(var('estimation_index')) }}, {{ factormart.sql_text(var('benchmark_index')) }}
        )
),

changes as (select distinct index_id, unnest([valid_from, valid_to]) as trade_date from spans),

lists as (
    select *, 1 as precedence from weighted
    union all by name
    select distinct changes.index_id, changes.trade_date, spans.security_id, 2 as precedence
    from changes
    inner join spans on changes.index_id = spans.index_id and {{ factormart.in_span('changes.trade_date', 'spans') }}
)

{{ factormart.until_taken_over('lists', 'index_id', 'trade_date') }}
