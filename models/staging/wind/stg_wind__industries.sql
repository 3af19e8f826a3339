-- CITICS level 1 is the first four characters of a code. REMOVE_DT is the last day in.
with names as (
    select
        lower(left(industriescode, 4)) as code,
        arg_max(industriesname, (coalesce(used, 1), industriesname)) as industry
    from {{ source('wind', 'AShareIndustriesCode') }}
    where coalesce(levelnum = 2, rtrim(substr(industriescode, 5), '0') = '')
    group by code
),

spans as (
    select
        classes.s_info_windcode as security_id,
        classes.entry_dt as valid_from,
        classes.remove_dt + 1 as valid_to,
        coalesce(names.industry, lower(left(classes.citics_ind_code, 4))) as industry
    from {{ source('wind', 'AShareIndustriesClassCITICS') }} as classes
    left join names on lower(left(classes.citics_ind_code, 4)) = names.code
    where classes.entry_dt is not null
)

{{ factormart.industry_spans('spans') }}
