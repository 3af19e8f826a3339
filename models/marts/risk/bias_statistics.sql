{{ config(materialized='portable_view') }}

with scores as (select *, {{ factormart.periods() }} as period from {{ ref('int_standardized_returns') }}),

biases as (
    select
        subject_type,
        subject,
        period,
        min(trade_date) as first_date,
        max(trade_date) as last_date,
        count(*) as day_count,
        sqrt(greatest(sum(score_squares) - pow(sum(score_sum), 2) / sum(score_count), 0) / (sum(score_count) - 1))
            as bias_statistic
    from scores
    group by subject_type, subject, period
    having count(*) > 1
)

select
    *,
    1 - sqrt(2 / day_count) as lower_bound,
    1 + sqrt(2 / day_count) as upper_bound
from biases
