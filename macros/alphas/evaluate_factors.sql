{#
    How factors did over each horizon that has ended: a row for each period, factor and horizon, and one for each
    quantile. `grain` is 'month' or 'day'.

    `sources` is a list of factors, each {name, relation, date_column, column}, or {name} alone for a signal.
    The first `unscored` of them are there only to be correlated with. `table` gives a relation by its name.
#}
{% macro evaluate_factors(grain, sources, table, unscored=0, ends='true') -%}
    {%- set is_monthly = grain == 'month' -%}
    {%- set horizons = [1, 3, 6, 12] if is_monthly else [1, 5, 10, 20] -%}
    {%- set relations = sources | selectattr('relation', 'defined') | groupby('relation') -%}
    {%- set names = sources | map(attribute='name') | list -%}
    {%- set signals = sources | rejectattr('relation', 'defined') | map(attribute='name') | list -%}
    {%- set in_columns = [] -%}
    with periods as (
        select
            {{ 'month_index' if is_monthly else 'day_index' }} as period,
            {{ 'month_end' if is_monthly else 'trade_date' }} as dated,
            -- Only horizons that end on these days are scored.
            dated in (select trade_date from {{ table.market_returns }} where {{ ends }})
            {%- if is_monthly %} and not is_running_month{% endif %} as is_end
        from {{ table.int_months if is_monthly else table.int_calendar }}
    ),

    wanted as (
        select * from periods
        where period between (select min(ends.period) from periods as ends where ends.is_end)
            - {{ horizons[-1] + (1 if is_monthly else horizons[-1]) }}
            and (select max(ends.period) from periods as ends where ends.is_end)
            and {{ sources | length > unscored }}
    ),

    stocks as (
        {% if is_monthly -%}
            select security_id, month_end as dated, total_growth as growth, in_universe, industry, market_cap, weight_cap
            from {{ table.int_stock_months }}
        {%- else -%}
            select
                days.security_id,
                days.trade_date as dated,
                1 + days.stock_return as growth,
                days.in_universe,
                spans.industry,
                days.market_cap,
                days.weight_cap
            from {{ table.int_stock_days }} as days
            left join {{ table.int_industry_spans }} as spans
                on days.security_id = spans.security_id and {{ factormart.in_span('days.trade_date', 'spans') }}
        {%- endif %}
    ),

    signals as (
        select security_id, trade_date as dated, list(named.number) as numbers, list(value) as amounts
        from {{ table.signal_values }}
        inner join (
            select unnest({{ factormart.text_list(signals) }}) as factor, unnest([
                {%- for name in signals %}{{ names.index(name) }}{{ ', ' if not loop.last }}{% endfor -%}
            ]::integer[]) as number
        ) as named using (factor)
        where trade_date in (select wanted.dated from wanted)
        group by all
    ),

    market as (
        select
            list({
                'period': wanted.period,
                'is_end': wanted.is_end,
                'security_id': stocks.security_id,
                'growth': stocks.growth,
                'in_universe': coalesce(stocks.in_universe, false),
                'industry': coalesce(stocks.industry, 'Unclassified'),
                'market_cap': stocks.market_cap,
                'weight_cap': stocks.weight_cap,
                'in_columns': [
                    {%- for relation, members in relations %}
                        {%- set alias = 'factors_' ~ loop.index %}
                        {%- for each in members %}
                            {%- do in_columns.append(names.index(each.name)) %}
                            cast({{ alias }}.{{ adapter.quote(each.column | replace('"', '""')) }} as double),
                        {%- endfor %}
                    {%- endfor %}
                ]::double[],
                'signal_numbers': signals.numbers,
                'signals': signals.amounts
            }) as stock_periods
        from stocks
        inner join wanted on stocks.dated = wanted.dated
        left join signals on stocks.security_id = signals.security_id and stocks.dated = signals.dated
        {% for relation, members in relations -%}
            {%- set alias = 'factors_' ~ loop.index -%}
            {%- set dated = 'cast(' ~ members[0].date_column ~ ' as date)' -%}
            left join (select * from {{ relation }} where {{ dated }} in (select wanted.dated from wanted)) as {{ alias }}
                on stocks.security_id = cast({{ alias }}.security_id as varchar)
                and stocks.dated = cast({{ alias }}.{{ members[0].date_column }} as date)
        {% endfor %}
        having count(*) > 0
    ),

    -- python_udfs/alphas/factor_scores.py
    scores as (
        select
            unnest(
                factor_scores(stock_periods, {{ in_columns }}::integer[], {{ names | length }}, {
                    'horizons': {{ horizons }},
                    'detailed_horizons': {{ [1] if is_monthly else horizons }},
                    'with_correlations': {{ is_monthly }},
                    'first_scored': {{ unscored }},
                    'clip_mads': {{ var('clip_mads') }},
                    'clip_stdevs': {{ var('clip_stdevs') }},
                    'min_count': {{ var('min_cross_section') }}
                }),
                max_depth := 2
            )
        from market
    )

    select
        starts.dated,
        {% if is_monthly %}starts.dated as month_end, scores.horizon as horizon_months,{% endif %}
        ends.dated as ended_on,
        {{ factormart.text_list(names) }}[scores.factor_number + 1] as factor,
        scores.* exclude (factor_number) replace (
            nullif(scores.quantile, 0) as quantile,
            case when scores.correlations is not null
                then map({{ factormart.text_list(names) }}[:scores.factor_number], scores.correlations)
            end as correlations
        )
    from scores
    inner join periods as starts on scores.period = starts.period
    inner join periods as ends on scores.period + scores.horizon = ends.period
{%- endmacro %}


{#
    For each factor, horizon and `measure` of an evaluation: the mean, its information ratio and its t-statistic.
    That is Newey-West: periods less than a horizon apart share returns, so their products count, with Bartlett's
    weights.
#}
{% macro ic_statistics(evaluation, measures) -%}
    with deviations as (
        select *, value - avg(value) over (partition by factor, horizon, measure) as deviation
        from (select factor, horizon, period, {{ measures | join(', ') }} from {{ evaluation }}) as scores
        unpivot (value for measure in ({{ measures | join(', ') }}))
    ),

    products as (
        select
            one.factor,
            one.horizon,
            one.measure,
            -- Not if(), which DuckDB 1.x cannot read in a view.
            sum(
                one.deviation * other.deviation
                * case when one.apart = 0 then 1 else 2 * (1 - one.apart / one.horizon) end
            ) as squares
        from (select *, unnest(range(horizon)) as apart from deviations) as one
        inner join deviations as other
            on one.factor = other.factor and one.horizon = other.horizon and one.measure = other.measure
            and one.period - one.apart = other.period
        group by all
    )

    select
        factor,
        horizon,
        measure,
        avg(value) as mean,
        case when stddev_samp(value) > 1e-12 then mean / stddev_samp(value) end as ir,
        case when count(*) > horizon and ir is not null
            then mean / sqrt(any_value(squares) / count(*) / (count(*) - 1))
        end as t_stat
    from deviations
    inner join products using (factor, horizon, measure)
    group by factor, horizon, measure
{%- endmacro %}


{# For each factor, horizon and period of an evaluation, the row of its IC with what its quantiles add. #}
{% macro period_scores(evaluation) -%}
    select
        factor,
        horizon,
        max(rank_ic) as rank_ic,
        max(last_period_rank_ic) as last_period_rank_ic,
        case when max(quantile) > min(quantile) then arg_max(mean_return, quantile) - arg_min(mean_return, quantile) end
            as spread,
        arg_max_null(turnover, quantile) as top_turnover,
        max(rank_autocorrelation) as rank_autocorrelation,
        max(coverage) as coverage
    from {{ evaluation }}
    group by factor, horizon, period
{%- endmacro %}


{% macro text_list(values) -%}
    ([{% for value in values %}{{ factormart.sql_text(value) }}{{ ', ' if not loop.last }}{% endfor %}]::varchar[])
{%- endmacro %}
