{{ config(meta={
    'date_column': 'ended_on', 'split_by': 'day',
    'row_cost': 'select (' ~ (40 if var('daily_factors', none) else 8) ~ ' + count(*)) / 10 from '
        ~ target.schema ~ '_intermediate.int_signal_names',
    'lookback': {'market_returns': 0, 'int_stock_days': 40, 'alpha_factors': 40, 'exposures': 40, 'signal_values': 40},
}) }}

-- As int_factor_evaluation, over trading days. The longest horizon's turnover looks back as far again.
{% set table = factormart.evaluation_inputs(ref, 'day') %}

{{ factormart.evaluate_factors('day', factormart.tested_daily(factormart.built_in_factors(table)), table) }}
