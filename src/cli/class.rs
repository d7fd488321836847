//! Finds the students, and the files of each, among the paths that `grade` is given.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::disk::{name_of, resolved};

/// A link may lead back up, so folders are followed only so deep.
const DEEPEST: usize = 8;

pub struct Student {
    pub name: String,
    pub files: Vec<PathBuf>,
}

/// In the order of their names, without what systems and editors leave behind.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let is_wanted = |path: &PathBuf| {
        let name = name_of(path.file_name().unwrap_or_default());
        !name.starts_with('.')
            && !name.ends_with('~')
            && !["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&name.as_str())
    };
    let mut paths: Vec<PathBuf> = folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(is_wanted)
        .collect();
    paths.sort_by_cached_key(|path| name_of(path).to_lowercase().nfd().collect::<String>());
    paths
}

fn files_under(path: PathBuf, depth: usize) -> Vec<PathBuf> {
    if path.is_file() {
        return vec![path];
    }
    let inside = if depth < DEEPEST && !path.is_symlink() {
        entries(&path)
    } else {
        vec![]
    };
    inside
        .into_iter()
        .flat_map(|inner| files_under(inner, depth + 1))
        .collect()
}

/// Moodle names a folder `Ana Souza_1234_assignsubmission_file_`.
fn student_name(path: &Path) -> String {
    let name = name_of(
        if path.is_dir() {
            path.file_name()
        } else {
            path.file_stem()
        }
        .unwrap_or_default(),
    );
    let person = name
        .split_once("_assignsubmission_")
        .and_then(|(before, _)| Some(before.rsplit_once('_')?.0));
    person.unwrap_or(&name).nfc().collect()
}

/// The paths that `*` and `?` stand for. The shells of Windows leave them to the program.
/// A path that exists, or that matches nothing, stays as it is.
pub fn without_wildcards(path: &Path) -> Vec<PathBuf> {
    let pattern = path.to_str().filter(|text| text.contains(['*', '?']));
    let (Some(pattern), false) = (pattern, path.exists()) else {
        return vec![path.to_owned()];
    };
    let options = glob::MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    // A bracket is part of a name there, as in `Turma [B]`.
    let matches = glob::glob_with(&pattern.replace('[', "[[]"), options);
    let found: Vec<PathBuf> = matches.into_iter().flatten().flatten().collect();
    if found.is_empty() {
        vec![path.to_owned()]
    } else {
        found
    }
}

/// A student is a subfolder of a folder, or else a file. `own` are the teacher's files, which are left out.
pub fn students(paths: &[PathBuf], own: &[&Path]) -> Vec<Student> {
    let own: Vec<PathBuf> = own
        .iter()
        .filter_map(|path| path.canonicalize().ok())
        .collect();
    let mut students: Vec<(PathBuf, Student)> = Vec::new();
    for path in paths {
        let folder = resolved(path);
        let inside = if folder.is_dir() {
            entries(&folder)
        } else {
            vec![path.clone()]
        };
        for entry in inside.into_iter().filter(|entry| {
            !folder.is_dir() || !entry.canonicalize().is_ok_and(|entry| own.contains(&entry))
        }) {
            let files = if entry.is_dir() {
                files_under(entry.clone(), 0)
            } else {
                vec![entry.clone()]
            };
            students.push((
                entry.clone(),
                Student {
                    name: student_name(&entry),
                    files,
                },
            ));
        }
    }
    // Two students with one name are told apart by their paths.
    let names: Vec<String> = students
        .iter()
        .map(|(_, student)| student.name.to_lowercase())
        .collect();
    let distinct = |(path, student): (PathBuf, Student)| match names
        .iter()
        .filter(|name| **name == student.name.to_lowercase())
        .count()
    {
        1 => student,
        _ => Student {
            name: name_of(path),
            ..student
        },
    };
    students.into_iter().map(distinct).collect()
}
