-- Writes tests/exports/ from a real PostgreSQL. From the repository's root: psql -X -q -f tests/exports.sql
-- Each file holds the record of goldens/plain three times, with text that is awkward for one format or another.
\set record `cat goldens/plain/record.json`
create temporary table t as
select id, notes,
  (r -> 'boh_lines')::json as boh_lines,
  array(select jsonb_array_elements(r -> 'point_trios')) as point_trios,
  r -> 'device_info' as device_info
from (select :'record'::jsonb as r) as source,
  (values (1, 'plain'), (2, E'vein 2" wide, see\nbox | 3 \\ 岩\tñ'), (3, null)) as rows (id, notes);
update t set boh_lines = jsonb_pretty(boh_lines::jsonb)::json where id = 3;
create temporary view v as select * from t order by id;

\cd tests/exports
\copy (table v) to 'copy.csv' csv header
\copy (table v) to 'copy-text.txt' with (header)
\copy (select json_agg(v) from v) to 'copy-agg.txt'
\copy (select json_agg(v) from v) to 'copy-agg.csv' csv header
\copy (select row_to_json(v) from v) to 'copy-rows.txt'
\copy (select to_jsonb(v) from v) to 'copy-rows.csv' csv
table v \g aligned.txt
table v \g (border=2 linestyle=unicode) boxed.txt
table v \g (format=wrapped columns=150) wrapped.txt
table v \g (format=unaligned) unaligned.txt
table v \g (expanded=on format=wrapped columns=100) expanded.txt
select json_agg(v) from v \g aligned-agg.txt
select json_agg(v) from v \g (tuples_only=on) tuples-agg.txt
select row_to_json(v) from v \g (format=unaligned) unaligned-rows.txt
