{{ config(meta={
    'date_column': 'ended_on', 'split_by': 'day',
    'row_cost': 'select (40 + count(*)) / 240 from ' ~ target.schema ~ '_intermediate.int_signal_names',
    'lookback': {
        'market_returns': 0, 'int_stock_months': '13 months', 'alpha_factors': '13 months', 'exposures': '13 months',
        'signal_values': '13 months',
    },
}) }}

-- Rows are dated by the end of their horizon, so a day inside a month leaves nothing to recompute.
-- `evaluate_own_factors` adds the analysts' factors after each build.
{% set table = factormart.evaluation_inputs(ref, 'month') %}

{{ factormart.evaluate_factors('month', factormart.built_in_factors(table), table) }}
