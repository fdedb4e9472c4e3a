//! No module depends on one that depends on it.
//!
//! At each level of the module tree, a module and its descendants count as one, and siblings must form no circle. A
//! parent and its children may use each other. A dependency is a path in a `use` or in the code, followed through any
//! re-exports to the module that defines the item. Comments, strings and `#[cfg(test)]` code do not count.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    fs,
};

/// The parts of a path, such as `crate`, `scene` and `Scene`.
type Path = Vec<String>;

/// The length of the comment, string or character that `code` starts with, if it starts with one.
fn prose_length(code: &str) -> Option<usize> {
    if code.starts_with("//") {
        return Some(code.find('\n').unwrap_or(code.len()));
    }
    let bytes = code.as_bytes();
    if code.starts_with("/*") {
        let (mut depth, mut at) = (1, 2);
        while depth > 0 {
            (depth, at) = match &bytes[at..at + 2] {
                b"/*" => (depth + 1, at + 2),
                b"*/" => (depth - 1, at + 2),
                _ => (depth, at + 1),
            };
        }
        return Some(at);
    }
    if let Some(hashes) = ["r", "br", "cr"].iter().find_map(|prefix| code.strip_prefix(prefix))
        && let Some(text) = hashes.trim_start_matches('#').strip_prefix('"')
    {
        let end = format!("\"{}", "#".repeat(hashes.len() - text.len() - 1));
        return Some(code.len() - text.len() + text.find(&end)? + end.len());
    }
    // A lifetime starts as a character does, but has no second quote.
    let is_character = code.starts_with("'\\") || (code.starts_with('\'') && code.chars().nth(2) == Some('\''));
    (is_character || code.starts_with('"')).then(|| {
        let mut at = 1;
        while bytes[at] != bytes[0] {
            at += if bytes[at] == b'\\' { 2 } else { 1 };
        }
        at + 1
    })
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Each name, `::` and other sign in `code`.
fn tokens(mut code: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = code.chars().next() {
        let skipped = prose_length(code).or(first.is_whitespace().then_some(first.len_utf8()));
        let length = match skipped {
            Some(length) => length,
            None if is_in_name(first) => code.find(|letter| !is_in_name(letter)).unwrap_or(code.len()),
            None if code.starts_with("::") => 2,
            None => first.len_utf8(),
        };
        tokens.extend(skipped.is_none().then_some(&code[..length]));
        code = &code[length..];
    }
    tokens
}

/// How many tokens there are to the end of the item, or of the block that holds it.
fn item_length(tokens: &[&str]) -> usize {
    let mut depth = 0;
    let is_last = |&token: &&str| {
        depth += i32::from(matches!(token, "(" | "[" | "{")) - i32::from(matches!(token, ")" | "]" | "}"));
        depth <= 0 && matches!(token, ";" | "}")
    };
    tokens.iter().position(is_last).map_or(tokens.len(), |last| last + 1)
}

/// Each path in the tree of a `use`, with the name that it is given.
fn imports(tree: &[&str]) -> Vec<(String, Path)> {
    let mut imports = Vec::new();
    let mut path = Path::new();
    let mut open_braces = Vec::new();
    for (at, &token) in tree.iter().enumerate() {
        match token {
            "{" => open_braces.push(path.len()),
            "}" => drop(open_braces.pop()),
            "," => path.truncate(open_braces.last().copied().unwrap_or(0)),
            "::" | "as" | ";" => {}
            _ => {
                let is_alias = at > 0 && tree[at - 1] == "as";
                if !is_alias && (token != "self" || path.is_empty()) {
                    path.push(token.into());
                }
                if !matches!(tree[at + 1], "::" | "as") {
                    imports.push((if is_alias { token.into() } else { path[path.len() - 1].clone() }, path.clone()));
                }
            }
        }
    }
    imports
}

#[derive(Default)]
struct Module {
    file: String,
    imports: BTreeMap<String, Path>,
    /// Every path that it writes, in a `use` or in its code.
    mentions: Vec<Path>,
}

/// Gives the text of a file, by its path from the crate's folder.
type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

/// The modules of a crate, each by its path from `crate`.
#[derive(Default)]
struct Tree(BTreeMap<Path, Module>);

/// For each module, the siblings that it uses. For each of those, the files that use it, with the first path that does.
type Uses = BTreeMap<Path, BTreeMap<Path, BTreeMap<String, String>>>;

fn child(parent: &[String], name: &str) -> Path {
    [parent, &[name.to_owned()]].concat()
}

impl Tree {
    fn read(files: Files) -> Self {
        let mut tree = Self::default();
        tree.add(&["crate".into()], "src/lib.rs", &tokens(&files("src/lib.rs").unwrap()), files);
        tree
    }

    /// Adds the module at `place`, whose tokens are `code`, and its descendants.
    fn add(&mut self, place: &[String], file: &str, mut code: &[&str], files: Files) {
        let mut module = Module { file: file.into(), ..Module::default() };
        while !code.is_empty() {
            let length = match code {
                ["#", "[", "cfg", "(", "test", ")", "]", ..] => item_length(code),
                ["mod", name, ";", ..] => {
                    let stem = format!("src/{}", child(&place[1..], name).join("/"));
                    let mut choices = [format!("{stem}.rs"), format!("{stem}/mod.rs")].into_iter();
                    let (text, file) = choices.find_map(|file| Some((files(&file)?, file))).expect(&stem);
                    self.add(&child(place, name), &file, &tokens(&text), files);
                    3
                }
                ["mod", name, "{", ..] => {
                    let length = item_length(code);
                    self.add(&child(place, name), file, &code[3..length - 1], files);
                    length
                }
                ["use", next, ..] if *next != "<" => {
                    let length = code.iter().position(|&token| token == ";").unwrap() + 1;
                    let imports = imports(&code[1..length]);
                    module.mentions.extend(imports.iter().map(|(_, path)| path.clone()));
                    module.imports.extend(imports);
                    length
                }
                [first, "::", ..] if first.starts_with(is_in_name) => {
                    let pairs = code[1..].as_chunks().0.iter();
                    let rest = pairs.map_while(|&[sign, name]| (sign == "::" && name != "<").then_some(name));
                    let path: Path = [*first].into_iter().chain(rest).map(String::from).collect();
                    let length = 2 * path.len() - 1;
                    module.mentions.push(path);
                    length
                }
                _ => 1,
            };
            code = &code[length..];
        }
        self.0.insert(place.to_vec(), module);
    }

    /// The module that defines what `path` names in the module `from`. It is `from` itself for another crate's item.
    fn home(&self, from: &[String], path: &[String]) -> Path {
        let Some((first, rest)) = path.split_first() else { return from.to_vec() };
        match first.as_str() {
            "crate" => self.home(&from[..1], rest),
            "self" => self.home(from, rest),
            "super" => self.home(&from[..from.len() - 1], rest),
            name if self.0.contains_key(&child(from, name)) => self.home(&child(from, name), rest),
            name => match self.0[from].imports.get(name) {
                Some(import) if import[0] != name => self.home(from, &[import, rest].concat()),
                _ => from.to_vec(),
            },
        }
    }

    fn uses(&self) -> Uses {
        let mut uses = Uses::new();
        for (from, module) in &self.0 {
            for path in &module.mentions {
                let hides_names = matches!(&path[..], [.., parent, all] if parent == "super" && all == "*");
                assert!(!hides_names, "{}: name what is used, in place of `super::*`", module.file);
                let to = self.home(from, path);
                if let Some(level) = from.iter().zip(&to).position(|(ours, theirs)| ours != theirs) {
                    let used = uses.entry(from[..=level].to_vec()).or_default();
                    let files = used.entry(to[..=level].to_vec()).or_default();
                    files.entry(module.file.clone()).or_insert_with(|| path.join("::"));
                }
            }
        }
        uses
    }
}

/// The modules on the shortest way from `start` back to itself, if there is a way.
fn shortest_circle<'a>(uses: &'a Uses, start: &'a Path) -> Option<Vec<&'a Path>> {
    let mut seen = BTreeSet::new();
    let mut ways = VecDeque::from([vec![start]]);
    while let Some(way) = ways.pop_front() {
        for next in uses.get(way[way.len() - 1]).into_iter().flat_map(BTreeMap::keys) {
            if next == start {
                return Some(way);
            }
            if seen.insert(next) {
                ways.push_back([&way[..], &[next]].concat());
            }
        }
    }
    None
}

/// Each circle in words: a line that names its modules, and then one for each file that makes it.
fn circles(files: Files) -> Vec<String> {
    let uses = Tree::read(files).uses();
    let mut circles: Vec<_> = uses.keys().filter_map(|start| shortest_circle(&uses, start)).collect();
    let mut seen = BTreeSet::new();
    circles.retain(|circle| seen.insert(BTreeSet::from_iter(circle.clone())));
    let in_words = |mut circle: Vec<&Path>| {
        circle.push(circle[0]);
        let names: Vec<String> = circle.iter().map(|module| module[1..].join("::")).collect();
        let reasons = circle.windows(2).flat_map(|pair| &uses[pair[0]][pair[1]]);
        reasons.fold(names.join(" -> "), |text, (file, path)| format!("{text}\n    {file} uses {path}"))
    };
    circles.into_iter().map(in_words).collect()
}

#[test]
fn no_module_depends_on_one_that_depends_on_it() {
    let circles = circles(&|file| fs::read_to_string(format!("{}/{file}", env!("CARGO_MANIFEST_DIR"))).ok());
    assert!(circles.is_empty(), "these modules depend on each other:\n\n{}\n", circles.join("\n\n"));
}

fn circles_in(files: &[(&str, &str)]) -> Vec<String> {
    circles(&|wanted| files.iter().find(|(file, _)| *file == wanted).map(|(_, text)| (*text).to_owned()))
}

#[test]
fn a_circle_is_found_through_trees_inline_paths_and_re_exports() {
    let circles = circles_in(&[
        ("src/lib.rs", "mod a; mod b; mod c; pub use c::Sea as Ocean;"),
        ("src/a/mod.rs", "mod deep;"),
        ("src/a/deep.rs", "use {std::{fs, io}, crate::{b::{self as bee}}};"),
        ("src/b.rs", "fn f<'a>(_: &'a str) -> char { crate::Ocean::new::<u8>(); '\"' }"),
        ("src/c.rs", "mod inline { fn f() { super::super::a::g() } }"),
    ]);
    let lines = [
        "a -> b -> c -> a",
        "    src/a/deep.rs uses crate::b",
        "    src/b.rs uses crate::Ocean::new",
        "    src/c.rs uses super::super::a::g",
    ];
    assert_eq!(circles, [lines.join("\n")]);
}

#[test]
fn a_circle_is_found_at_any_level() {
    let circles = circles_in(&[
        ("src/lib.rs", "mod outer;"),
        ("src/outer/mod.rs", "mod guide; mod pen; pub use guide::Guides;"),
        ("src/outer/guide.rs", "use super::pen::Pen;"),
        ("src/outer/pen.rs", "use super::Guides;"),
    ]);
    assert_eq!(circles.len(), 1);
    assert!(circles[0].starts_with("outer::guide -> outer::pen -> outer::guide\n"), "{circles:?}");
}

#[test]
fn comments_strings_tests_and_parents_make_no_circle() {
    let low = r##"
        // crate::high::A
        /* /* nested */ crate::high::B */
        const TEXTS: [&str; 2] = ["\" crate::high::C", r#"" crate::high::D"#];
        #[cfg(test)]
        use crate::{high::E, high::F};
        #[cfg(test)]
        mod tests { fn f() {} fn g() { crate::high::h() } }
        #[cfg(test)]
        mod absent;
        use super::Shared;
        use high::of_another_crate;
    "##;
    let root = "mod high; mod low; struct Shared(low::Low);";
    let files = [("src/lib.rs", root), ("src/high.rs", "use crate::low::Low;"), ("src/low.rs", low)];
    assert_eq!(circles_in(&files), [""; 0]);
    let closed = format!("{low} use crate::high::G;");
    assert_eq!(circles_in(&[files[0], files[1], ("src/low.rs", &closed)]).len(), 1);
}
