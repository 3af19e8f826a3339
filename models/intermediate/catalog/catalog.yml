version: 2

models:
  - name: int_given_inputs
    description: >
      One row per input column that has a value, with its first date.

  - name: int_factor_requirements
    description: >
      One row per factor and input that it needs. met_from is NULL if the data lacks it.

  - name: int_cne5_coverage
    description: >
      One row per trading day and descriptor or style, with its share of the universe.
