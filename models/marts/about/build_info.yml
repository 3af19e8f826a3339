version: 2

models:
  - name: build_info
    config:
      contract: {enforced: true}
    description: >
      One row per build that ran dbt on this database. The latest built_at describes the tables.
    data_tests:
      - factormart.has_key:
          name: build_info_has_key
          arguments: {columns: [build_id]}
    columns:
      - name: build_id
        data_type: varchar
        description: dbt's id of the run.
      - name: built_at
        data_type: timestamp
        description: When the build ran, in UTC.
      - name: version
        data_type: varchar
        description: The factormart version.
      - name: schema_version
        data_type: integer
        description: The version of the database's layout.
      - name: settings
        data_type: varchar
        description: Every setting and its value, as a JSON object.
      - name: input_location
        data_type: varchar
        description: The input's path or URL, without any password.
      - name: inputs
        data_type: varchar
        description: The tables that were read, with their layout, files and rows, as a JSON array.
      - name: is_synthetic
        data_type: boolean
        description: The input is the synthetic demo market, not real data.
