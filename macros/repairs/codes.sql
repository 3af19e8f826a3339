{#
    A query of `relation`'s rows, each with the id that its company has in the panel (see int_codes). `key` names the
    other columns of the table's key: where two codes of a company both have a row, the code of that day wins.
    A model that is split by stock must read `relation` and int_codes whole.
#}
{% macro under_current_codes(relation, date_column, key=[]) -%}
    {%- set day = 'coalesce(given.' ~ date_column ~ ', ' ~ factormart.end_of_time() ~ ' - 1)' -%}
    {%- set renamed = '(select unnest([given_id, security_id]) from ' ~ ref('int_codes') ~ ')' -%}
    select * from {{ relation }} as given
    where not exists (select 1 from {{ renamed }} as renamed (id) where renamed.id = given.security_id)
    union all
    select given.* replace (coalesce(codes.security_id, given.security_id) as security_id)
    from (select * from {{ relation }} where security_id in {{ renamed }}) as given
    left join {{ ref('int_codes') }} as codes
        on given.security_id = codes.given_id and {{ factormart.in_span(day, 'codes') }}
    qualify rank() over (
        partition by coalesce(codes.security_id, given.security_id)
            {%- for column in [date_column] + key %}, given.{{ column }}{% endfor %}
        order by
            case when {{ day }} < codes.retired_on then codes.retired_on end nulls last,
            codes.retired_on nulls first
    ) = 1
{%- endmacro %}
