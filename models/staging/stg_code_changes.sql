select * from {{ source('standard', 'code_changes') }}
where security_id != old_id
