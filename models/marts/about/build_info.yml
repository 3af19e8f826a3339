version: 2

models:
  - name: build_info
    description: >
      One row per build that ran dbt on this database. The latest built_at describes the tables.
    data_tests:
      - factormart.has_key:
          name: build_info_has_key
          arguments: {columns: [build_id]}
    columns:
      - name: build_id
        description: dbt's id of the run.
      - name: built_at
        description: When the build ran, in UTC.
      - name: version
        description: The factormart version.
      - name: schema_version
        description: The version of the database's layout.
      - name: settings
        description: Every setting and its value, as a JSON object.
      - name: input_location
        description: The input's path or URL, without any password.
      - name: inputs
        description: The tables that were read, with their layout, files and rows, as a JSON array.
      - name: is_synthetic
        description: The input is the synthetic demo market, not real data.
