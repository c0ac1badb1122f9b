//! Removes wires that would only be renamed: their drivers go straight to the other name.

use super::{Item, Module};
use std::collections::{HashMap, HashSet};

/// The module's items, without any `assign a = b` whose `b` is a plain wire and `a` a whole one.
pub(super) fn merged(module: &Module) -> Vec<Item> {
    let mut plain = HashSet::new();
    for item in &module.items {
        match item {
            Item::Wire { name, value: None, .. } => drop(plain.insert(name.as_str())),
            // These are rendered from their nets, and keep their names.
            Item::Wiring { target, source, .. } => {
                plain.retain(|name| ![&target.text, &source.text].iter().any(|text| text == name));
            }
            Item::Lookup { key, .. } => {
                plain.retain(|name| key.reads.iter().all(|span| span.wire != *name))
            }
            _ => {}
        }
    }
    let mut names = HashMap::new();
    for item in &module.items {
        if let Item::Assign { name, value } = item
            && !name.contains('[')
            && plain.remove(value.as_str())
        {
            plain.remove(name.as_str());
            // The other name may itself have given way already.
            names.insert(value.as_str(), *names.get(name.as_str()).unwrap_or(&name.as_str()));
        }
    }
    let renamed = |item: &Item| {
        let mut item = item.clone();
        match &mut item {
            Item::Wire { name, .. } if names.contains_key(name.as_str()) => return None,
            Item::Assign { name, value } => {
                rename(name, &names);
                rename(value, &names);
                if name == value {
                    return None;
                }
            }
            Item::Wire { value: Some(value), .. } => rename(value, &names),
            Item::Register { enable, value, .. } => {
                enable.iter_mut().chain([value]).for_each(|text| rename(text, &names));
            }
            Item::Instance { connections, .. } => {
                connections.iter_mut().for_each(|(_, text)| rename(text, &names));
            }
            _ => {}
        }
        Some(item)
    };
    module.items.iter().filter_map(renamed).collect()
}

fn rename(text: &mut String, names: &HashMap<&str, &str>) {
    let is_gap = |c: char| !c.is_ascii_alphanumeric() && !"_'".contains(c);
    let mut renamed = String::new();
    for piece in text.split_inclusive(is_gap) {
        let word = piece.trim_end_matches(is_gap);
        renamed.extend([*names.get(word).unwrap_or(&word), &piece[word.len()..]]);
    }
    *text = renamed;
}

#[cfg(test)]
mod tests {
    use super::super::{Builder, Policy};
    use super::*;

    #[test]
    fn a_chain_of_names_leaves_each_driven_wire_declared() {
        for order in [[0, 1], [1, 0]] {
            let mut m = Builder::new("m", "", Policy::new(false));
            let input = m.input("input", 1, 0);
            let wires = ["near", "between", "far"].map(|name| m.wire(name, 1, 0));
            m.drive(&wires[2], &input.not());
            order.into_iter().for_each(|link| m.drive(&wires[link], &wires[link + 1]));
            m.output("output", &wires[0].not());
            let (mut declared, mut driven) = (vec!["output".to_owned()], Vec::new());
            for item in merged(&m.finish()) {
                match item {
                    Item::Wire { name, .. } => declared.push(name),
                    Item::Assign { name, .. } => driven.push(name),
                    _ => {}
                }
            }
            declared.sort();
            driven.sort();
            assert!(declared == driven && declared.len() < 4, "{declared:?} {driven:?}");
        }
    }
}
