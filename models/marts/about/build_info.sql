{{ config(materialized='appended', meta={'date_column': 'built_at'}) }}

select
    factormart_build_id() as build_id,
    timezone('UTC', now()) as built_at,
    split_part(factormart_code_version(), '+', 1) as version,
    cast(factormart_schema_version() as integer) as schema_version,
    factormart_settings_used() as settings,
    dataset.location as input_location,
    (
        select cast(to_json(list(tables order by tables)) as varchar)
        from (
            select layout, table_name, count(*) as files, cast(sum(row_count) as bigint) as row_count
            from {{ source('meta', 'inputs') }}
            group by layout, table_name
        ) as tables
    ) as inputs,
    dataset.is_synthetic
from {{ source('meta', 'dataset') }} as dataset
