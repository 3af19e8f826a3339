version: 2

models:
  - name: factor_catalog
    config:
      contract: {enforced: true}
    description: >
      One row per descriptor, style, alpha factor or signal, saying what it is, what it needs and where it is stored.
    data_tests:
      - factormart.has_key:
          name: factor_catalog_has_key
          arguments: {columns: [factor]}
    columns:
      - name: factor
        data_type: varchar
        description: The factor's name. Descriptors are in capitals, so BETA is the descriptor and beta the style.
      - name: kind
        data_type: varchar
        description: descriptor, style, extra_style (one that the setting extra_styles can add), alpha or signal.
      - name: family
        data_type: varchar
        description: The style of a descriptor, or the theme of an alpha factor.
      - name: name_en
        data_type: varchar
        description: The name in English.
      - name: name_zh
        data_type: varchar
        description: The name in Chinese.
      - name: aliases
        data_type: varchar
        description: Other names in common use.
      - name: formula
        data_type: varchar
        description: The definition, at the default settings.
      - name: style
        data_type: varchar
        description: The style that a descriptor goes into.
      - name: weight
        data_type: double
        description: A descriptor's weight in its style, from the seed descriptor_weights.
      - name: inputs
        data_type: varchar
        description: The input columns that it needs, separated by semicolons.
      - name: missing_inputs
        data_type: varchar
        description: Those of its inputs that the data lacks. NULL when none is missing.
      - name: expected_direction
        data_type: integer
        description: 1 if high values are expected to earn more, -1 if less. NULL for risk factors.
      - name: notes
        data_type: varchar
        description: Oddities and limits.
      - name: table_name
        data_type: varchar
        description: The table that holds it.
      - name: column_name
        data_type: varchar
        description: The column that holds it. A signal's rows are those whose factor is its name.
