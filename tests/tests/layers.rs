//! No folders import each other in a circle.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return vec![path.to_owned()];
    }
    fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect()
}

/// Each module of `folder` may name, after `prefix`, only itself and those before it in `layers`.
fn assert_layered(folder: &str, prefix: &str, layers: &str) {
    let layers: Vec<&str> = layers.split(' ').collect();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder)).unwrap() {
        let module = entry.unwrap().path();
        let name = module.file_stem().unwrap().to_str().unwrap();
        if ["lib", "mod"].contains(&name) {
            continue;
        }
        let level = layers.iter().position(|&layer| layer == name).unwrap_or_else(|| panic!("{name} has no layer"));
        for file in sources(&module) {
            let text = fs::read_to_string(&file).unwrap();
            for path in text.lines().filter_map(|line| line.strip_prefix("use ")?.strip_prefix(prefix)) {
                let heads = match path.strip_prefix('{') {
                    Some(list) => list.split(", ").collect(),
                    None => vec![path],
                };
                for head in heads {
                    let used = head.split([':', ';', '}']).next().unwrap();
                    assert!(layers[..=level].contains(&used), "{} uses {prefix}{used}", file.display());
                }
            }
        }
    }
}

#[test]
fn each_folder_uses_only_those_below_it() {
    assert_layered("index/src", "crate::", "base network places roads changes input view distance keywords file");
    assert_layered("query/src", "crate::", "api exec methods ops database");
    let methods = "labels ch expansion gtree distances scan kspin hubs diversified makr dp npd";
    assert_layered("query/src/methods", "crate::methods::", methods);
}
