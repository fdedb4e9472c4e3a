//! The corrections as a transaction for PostgreSQL, and another that undoes it.
//!
//! The rows' values travel as JSON in string literals, and PostgreSQL turns them into its columns' own types. So the
//! script needs no knowledge of the table, and no value is ever read as SQL.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    audit::corrected::{Corrected, Row},
    error::{Error, Result},
    input::{edit, is_read_key, text::fold},
};

/// Each column's value as JSON.
type Cells = BTreeMap<String, String>;

/// One row's update.
struct Update {
    id: String,
    /// What the row must hold: each column that the audit read.
    expected: Cells,
    wanted: Cells,
}

pub struct Scripts {
    pub apply: String,
    pub undo: String,
}

/// `table` is its name, with any schema before a point.
pub fn scripts(corrected: &Corrected, table: &str) -> Result<Scripts> {
    let mut id_columns = BTreeSet::new();
    let mut updates = Vec::new();
    for Row { case, audited, corrected } in &corrected.rows {
        let Some(corrected) = corrected else { continue };
        let [mut expected, mut wanted] = [audited, corrected.as_str()].map(cells);
        let id = expected.iter().find(|(column, json)| fold(column) == "id" && *json != "null");
        let no_id = || Error::file(&case.record_path, format!("{} has no id, so --sql cannot find its row", case.name));
        let (column, id) = id.ok_or_else(no_id)?;
        id_columns.insert(column.clone());
        let id = serde_json::from_str(id).unwrap_or_else(|_| id.clone());
        wanted.retain(|column, json| expected.get(column) != Some(json));
        expected.retain(|column, _| is_read_key(column));
        for column in wanted.keys() {
            expected.entry(column.clone()).or_insert_with(|| "null".into());
        }
        updates.push(Update { id, expected, wanted });
    }
    let undone: Vec<Update> = updates.iter().map(Update::undone).collect();
    let id_column = id_columns.first().map_or("id", String::as_str);
    Ok(Scripts {
        apply: script("Makes the corrections of an audit", &updates, table, id_column),
        undo: script("Undoes the corrections of an audit", &undone, table, id_column),
    })
}

impl Update {
    fn undone(&self) -> Self {
        let (mut expected, mut wanted) = (self.expected.clone(), self.expected.clone());
        expected.extend(self.wanted.clone());
        wanted.retain(|column, _| self.wanted.contains_key(column));
        Self { id: self.id.clone(), expected, wanted }
    }
}

fn cells(row: &str) -> Cells {
    if let Ok(inner) = serde_json::from_str::<String>(row) {
        return cells(&inner);
    }
    let cell = |(column, json)| (column, if edit::is_blank(json) { "null" } else { json }.to_owned());
    edit::columns(row).into_iter().map(cell).collect()
}

/// It reads alike whatever `standard_conforming_strings` is.
fn literal(text: &str) -> String {
    format!("E'{}'", text.replace('\\', "\\\\").replace('\'', "''"))
}

fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn object(cells: &Cells) -> String {
    let fields = cells.iter().map(|(column, json)| format!("{}: {json}", serde_json::Value::from(column.as_str())));
    literal(&format!("{{{}}}", fields.collect::<Vec<_>>().join(", ")))
}

fn script(purpose: &str, updates: &[Update], table: &str, id_column: &str) -> String {
    if updates.is_empty() {
        return format!("-- {purpose}. There are none.\n");
    }
    let value =
        |it: &Update| format!("  ({},\n    {},\n    {})", literal(&it.id), object(&it.expected), object(&it.wanted));
    let values = updates.iter().map(value).collect::<Vec<_>>().join(",\n");
    let columns: BTreeSet<String> = updates.iter().flat_map(|it| it.wanted.keys()).map(|it| identifier(it)).collect();
    let columns = Vec::from_iter(columns).join(", ");
    let table = table.split('.').map(identifier).collect::<Vec<_>>().join(".");
    let id = identifier(id_column);
    let row_with = |cells: &str| {
        format!(
            "jsonb_populate_record(boresight_row,\n      \
             pg_temp.boresight_typed(boresight_update.{cells}, boresight_update.expected, to_jsonb(boresight_row), boresight_row.tableoid))"
        )
    };
    let (expected, wanted) = (row_with("expected"), row_with("wanted"));
    format!(
        "-- {purpose}. A row is changed only if it still holds what is expected of it.
BEGIN;
SET LOCAL client_encoding = 'UTF8';

CREATE TEMPORARY TABLE boresight_update (id text PRIMARY KEY, expected jsonb, wanted jsonb) ON COMMIT DROP;
INSERT INTO boresight_update VALUES
{values};

-- An export may hold a JSON column as text. Such text is parsed, unless the column holds that very string.
CREATE OR REPLACE FUNCTION pg_temp.boresight_typed(cells jsonb, expected jsonb, held jsonb, target oid)
RETURNS jsonb LANGUAGE sql STABLE AS $$
  SELECT coalesce(jsonb_object_agg(key, CASE
    WHEN atttypid IN ('json'::regtype, 'jsonb'::regtype) AND jsonb_typeof(value) = 'string'
      AND NOT (jsonb_typeof(held -> key) = 'string' AND held -> key = expected -> key)
    THEN (value #>> '{{}}')::jsonb ELSE value END), '{{}}')
  FROM jsonb_each(cells) JOIN pg_attribute ON attrelid = target AND attname = key
$$;

WITH done AS (
  UPDATE {table} AS boresight_row
  SET ({columns}) = (SELECT {columns} FROM {wanted})
  FROM boresight_update
  WHERE boresight_row.{id}::text = boresight_update.id
    AND to_jsonb(boresight_row) = to_jsonb({expected})
  RETURNING boresight_update.id
)
SELECT (SELECT count(*) FROM done) AS applied, count(*) AS not_applied, string_agg(id, ', ' ORDER BY id) AS their_ids
FROM boresight_update WHERE id NOT IN (SELECT id FROM done);

COMMIT;
"
    )
}
