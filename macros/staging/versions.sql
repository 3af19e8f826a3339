{#
    Which version of a statement a row is. It is known from the later of its two dates. Among rows known
    on one day the uncorrected one wins, as it cannot leak. Single quarters and the parent company's own
    statements have no precedence.
#}

{% macro wind_version() -%}
    s_info_windcode as security_id,
    report_period as period_end,
    greatest(ann_dt, actual_ann_dt) as announced_on,
    case coalesce(statement_type, 408001000)
        when 408005000 then 10  -- as first published
        when 408001000 then 20  -- with corrections
        when 408050000 then 30  -- next year's comparative, as first published
        when 408004000 then 40  -- next year's comparative
    end as precedence
{%- endmacro %}


{% macro tushare_version() -%}
    ts_code as security_id,
    end_date as period_end,
    greatest(ann_date, f_ann_date) as announced_on,
    case coalesce(report_type, 1) when 5 then 10 when 1 then 20 when 4 then 40 end
    + case when update_flag = 1 then 1 else 0 end as precedence
{%- endmacro %}


{# A comparative is published a year on, so one with no date must not pass for the first report. #}
{% macro is_usable_version() -%}
    {{ factormart.is_a_share('security_id') }} and period_end is not null
    and (precedence < 30 or precedence is not null and announced_on > period_end)
{%- endmacro %}


{# A period's versions up to this one. One with no usable date takes its place when it is deemed known. #}
{% macro versions_so_far() -%}
    (
        partition by security_id, period_end
        order by
            case when announced_on > period_end then announced_on
                else period_end + case when month(period_end) = 12 then 120 else 62 end
            end,
            announced_on nulls first
        rows unbounded preceding
    )
{%- endmacro %}
