with sources as (
    select * from ({{ factormart.all_sources('code_changes') }})
    where security_id != old_id
)

{{ factormart.by_precedence('code_changes', factormart.first_rows, 'old_id, changed_on') }}
