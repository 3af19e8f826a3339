factormart:
  target: local
  outputs:
    local:
      type: duckdb
      path: "{{ env_var('FACTORMART_DB', 'factormart.duckdb') }}"
      threads: 2
      module_paths: ["."]
      plugins:
        - module: factormart.plugin
