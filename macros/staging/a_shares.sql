{# Conventions that the A-share vendors share. #}

{# Not a B share, and not a placeholder such as T00018.SH or A21001.SZ. #}
{% macro is_a_share(code) -%}
    ({{ code }} < 'A' and {{ code }} not like '900%.SH' and {{ code }} not like '20%.SZ')
{%- endmacro %}


{# DuckDB tries a LIKE once for each code in a file, and a regular expression on every row. #}
{% macro is_index(code) -%}
    {%- set patterns = ['000___.SH', '399___.SZ', '899___.BJ', '%.CSI', '%.CNI', '%.SI', '%.WI', '%.CI', '%.MI'] -%}
    ({% for pattern in patterns %}{{ code }} like '{{ pattern }}'{{ ' or ' if not loop.last }}{% endfor %})
{%- endmacro %}


{# The CSI 300 has a code on each exchange. #}
{% macro index_id(code) -%}
    replace(upper({{ code }}), '399300.SZ', '000300.SH')
{%- endmacro %}


{# ST, *ST, SST, S*ST, GST, PT, and the last weeks before a delisting. #}
{% macro is_warning_name(name) -%}
    regexp_matches({{ name }}, 'ST|ＳＴ|^PT|^退市|退$')
{%- endmacro %}


{% macro positive(value) -%}
    case when {{ value }} > 0 then {{ value }} end
{%- endmacro %}


{# Null only if every part is. #}
{% macro sum_of_given() -%}
    list_sum([{{ varargs | join(', ') }}])
{%- endmacro %}


{# The ex-rights reference, from whichever form the export has. #}
{% macro reference_price(close, prev_close, change, change_percent) -%}
    coalesce({{ prev_close }}, {{ close }} - {{ change }}, {{ close }} / nullif(1 + {{ change_percent }} / 100, 0))
{%- endmacro %}


{# A cumulative factor never returns to 1: vendors write that where they have lost it. #}
{% macro adj_factor_resets(factors) -%}
    select factors.security_id, factors.trade_date
    from {{ factors }} as factors
    inner join (
        select security_id, min(trade_date) as risen_on from {{ factors }} where adj_factor > 1.01 group by security_id
    ) as risen on factors.security_id = risen.security_id and factors.trade_date > risen.risen_on
    where factors.adj_factor = 1
{%- endmacro %}


{#
    `shares` rows from a table of daily figures in units of 10,000. A count is better than a market cap,
    which vendors get wrong around bonus issues.
#}
{% macro daily_share_counts(rows) -%}
    {%- set lacks_close -%}
        (close is null and (
            total_shares is null and market_cap is not null or float_shares is null and float_market_cap is not null
        ))
    {%- endset -%}
    select
        security_id,
        trade_date as effective_on,
        round(10000 * coalesce(total_shares, market_cap / {{ factormart.positive('close') }})) as total_shares,
        round(10000 * coalesce(float_shares, float_market_cap / {{ factormart.positive('close') }})) as float_shares
    from (
        select * from {{ rows }} where not {{ lacks_close }}
        union all
        select lacking.* replace (prices.close as close)
        from (select * from {{ rows }} where {{ lacks_close }}) as lacking
        left join {{ ref('stg_prices') }} as prices
            on lacking.security_id = prices.security_id and lacking.trade_date = prices.trade_date
    ) as figures
    where {{ factormart.is_a_share('security_id') }}
        and coalesce(figures.total_shares, figures.float_shares, market_cap / close, float_market_cap / close)
        is not null
{%- endmacro %}


{# Gives statements with no share count the one in force at the period's end. #}
{% macro with_period_end_shares(statements) -%}
    select statements.* replace (
        coalesce({{ factormart.positive('statements.shares_outstanding') }}, counts.total_shares) as shares_outstanding
    )
    from {{ statements }} as statements
    asof left join (
        select security_id, effective_on, arg_min(total_shares, precedence) as total_shares
        from (
            select security_id, effective_on, total_shares, 1 as precedence
            from {{ ref('stg_shares') }}
            where total_shares is not null
            union all
            select security_id, max(trade_date), arg_max(coalesce(total_shares, market_cap / close), trade_date), 0
            from {{ ref('stg_prices') }}
            where coalesce(total_shares, market_cap) is not null
            group by security_id, year(trade_date), quarter(trade_date)
        )
        group by security_id, effective_on
    ) as counts on statements.security_id = counts.security_id and statements.period_end >= counts.effective_on
{%- endmacro %}


{#
    `dividends` from plans that were carried out. A plan counts once, however often it is repeated.
    Different plans that go ex together add up.
#}
{% macro dividends_once(plans) -%}
    select
        security_id,
        ex_date,
        round(sum(cash_per_share), 10) as cash_per_share,
        round(1 + sum(new_shares), 10) as split_ratio
    from (
        select distinct security_id, ex_date, cash_per_share, new_shares
        from (
            select *
            from {{ plans }}
            where ex_date is not null and {{ factormart.is_a_share('security_id') }}
            qualify row_number() over (
                partition by security_id, ex_date, period_end
                order by announced_on desc nulls last, cash_per_share desc nulls last, new_shares desc nulls last
            ) = 1
        )
    )
    group by security_id, ex_date
{%- endmacro %}


{# `index_weights` from snapshots in percent. One that is cut short gives way to the last whole one. #}
{% macro whole_snapshots(snapshots) -%}
    select index_id, trade_date, security_id, percent / 100 as weight
    from (
        select
            * exclude (code),
            sum(percent) over (partition by index_id, trade_date, code) as total,
            code
        from (select *, {{ factormart.index_id('code') }} as index_id from {{ snapshots }})
    )
    qualify {{ factormart.is_a_share('security_id') }}
        and code = arg_min(code, (total < 90, code)) over (partition by index_id, trade_date)
        and not coalesce(total < 90 and max(total) over (partition by index_id order by trade_date) > 98, false)
{%- endmacro %}


{# One span for each stock and first day. A closed span replaces a stale open one. #}
{% macro industry_spans(spans) -%}
    select security_id, valid_from, valid_to, industry
    from (
        select security_id, valid_from, industry, max(valid_to) as valid_to
        from {{ spans }}
        where industry is not null and {{ factormart.is_a_share('security_id') }}
        group by security_id, valid_from, industry
    )
    qualify row_number() over (partition by security_id, valid_from order by valid_to desc nulls first, industry) = 1
{%- endmacro %}
