//! The workspace that a JavaScript checkout belongs to, and its package manager.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use wildmatch::WildMatch;
use yaml_rust2::YamlLoader;

use crate::CodecError;

const PNPM_WORKSPACE: &str = "pnpm-workspace.yaml";
/// With Plug'n'Play, Yarn writes this in place of `node_modules`.
pub(super) const PLUG_AND_PLAY: &str = ".pnp.cjs";
/// Each with its manager. Where a project has several, the first counts.
pub(super) const LOCK_FILES: [(&str, &str); 4] = [
    ("pnpm-lock.yaml", "pnpm"),
    ("yarn.lock", "yarn"),
    ("npm-shrinkwrap.json", "npm"),
    ("package-lock.json", "npm"),
];

/// A folder with a `package.json`.
pub(crate) struct Package {
    pub folder: PathBuf,
    pub manifest: Value,
}

impl Package {
    pub fn read(folder: &Path) -> Option<Self> {
        let manifest = serde_json::from_slice(&fs::read(folder.join("package.json")).ok()?).ok()?;
        Some(Self { folder: folder.into(), manifest })
    }

    pub fn name(&self) -> Option<&str> {
        self.manifest["name"].as_str()
    }

    /// The name and the requirement of each, of whatever kind.
    pub fn dependencies(&self) -> impl Iterator<Item = (&str, &str)> {
        let kinds = ["dependencies", "peerDependencies", "optionalDependencies", "devDependencies"];
        let all = kinds.into_iter().filter_map(|kind| self.manifest[kind].as_object()).flatten();
        all.map(|(name, requirement)| (&**name, requirement.as_str().unwrap_or_default()))
    }
}

/// A package that belongs to no workspace is one of its own.
pub(crate) struct Workspace {
    pub root: PathBuf,
    /// The root's own comes first.
    pub packages: Vec<Package>,
}

impl Workspace {
    pub fn around(checkout: &Path) -> Result<Self, CodecError> {
        let with = |root: &Path, members: &BTreeSet<PathBuf>| {
            let folders = [root].into_iter().chain(members.iter().map(|it| &**it));
            Self { root: root.into(), packages: folders.filter_map(Package::read).collect() }
        };
        for root in checkout.ancestors() {
            let members = members_of(root)?;
            if members.iter().any(|member| member.starts_with(checkout)) {
                return Ok(with(root, &members));
            }
        }
        Ok(with(checkout, &BTreeSet::new()))
    }

    pub fn has_members(&self) -> bool {
        self.packages.iter().any(|package| package.folder != self.root)
    }

    pub fn is_installed(&self) -> bool {
        self.root.join("node_modules").is_dir() || self.root.join(PLUG_AND_PLAY).is_file()
    }

    /// The program that installs it.
    pub fn manager(&self) -> &'static str {
        let root = self.packages.first().filter(|package| package.folder == self.root);
        let stated = root.and_then(|it| it.manifest["packageManager"].as_str()?.split('@').next());
        let signs = [(PNPM_WORKSPACE, "pnpm"), (".yarnrc.yml", "yarn")];
        let mut signs = LOCK_FILES.iter().chain(&signs);
        let found = signs.clone().find(|(_, manager)| Some(*manager) == stated);
        let found = found.or_else(|| signs.find(|(file, _)| self.root.join(file).is_file()));
        found.map_or("npm", |(_, manager)| manager)
    }

    /// The command that installs exactly what its lock file says, if it has one.
    pub fn locked_install(&self) -> Option<&'static [&'static str]> {
        let manager = self.manager();
        let mut own = LOCK_FILES.iter().filter(|(_, other)| *other == manager);
        let lock = own.find_map(|(file, _)| fs::read_to_string(self.root.join(file)).ok())?;
        Some(match manager {
            "npm" => &["npm", "ci", "--include=dev", "--no-audit", "--no-fund"],
            "pnpm" => &["pnpm", "install", "--frozen-lockfile"],
            _ if lock.contains("\n__metadata:") => &["yarn", "install", "--immutable"],
            _ => &["yarn", "install", "--frozen-lockfile"],
        })
    }

    /// The folder to import `name` from: its own, or else that of a package that depends on it.
    pub fn home_of(&self, name: &str, checkout: &Path) -> Result<PathBuf, CodecError> {
        let mut users = self.packages.iter().filter(|it| it.dependencies().any(|it| it.0 == name));
        let home = (self.packages.iter().find(|package| package.name() == Some(name)))
            .or_else(|| users.clone().find(|package| package.folder == checkout))
            .or_else(|| users.next());
        home.map(|package| package.folder.clone()).ok_or_else(|| {
            let names = self.packages.iter().filter_map(Package::name);
            CodecError(format!(
                "no package in {} is named `{name}` or depends on it{}",
                self.root.display(),
                sszdiff_schema::did_you_mean(name, names)
            ))
        })
    }
}

/// The folders of the packages that `root` lists as its workspace.
fn members_of(root: &Path) -> Result<BTreeSet<PathBuf>, CodecError> {
    let [mut included, mut excluded] = [BTreeSet::new(), BTreeSet::new()];
    for pattern in patterns_of(root)? {
        let found = if pattern.starts_with('!') { &mut excluded } else { &mut included };
        let steps = pattern.trim_start_matches('!').split('/');
        expand(root, &Vec::from_iter(steps.filter(|step| !["", "."].contains(step))), found);
    }
    included.retain(|folder| folder != root && !excluded.contains(folder));
    Ok(included)
}

fn patterns_of(root: &Path) -> Result<Vec<String>, CodecError> {
    let file = root.join(PNPM_WORKSPACE);
    if let Ok(text) = fs::read_to_string(&file) {
        let documents = YamlLoader::load_from_str(&text)
            .map_err(|error| CodecError(format!("cannot read {}: {error}", file.display())))?;
        let listed = documents.iter().filter_map(|it| it["packages"].as_vec()).flatten();
        return Ok(listed.filter_map(|it| it.as_str().map(String::from)).collect());
    }
    let Some(Package { manifest, .. }) = Package::read(root) else { return Ok(Vec::new()) };
    let workspaces = &manifest["workspaces"];
    let listed = workspaces.as_array().or(workspaces["packages"].as_array()).into_iter().flatten();
    Ok(listed.filter_map(|it| it.as_str().map(String::from)).collect())
}

fn expand(folder: &Path, steps: &[&str], found: &mut BTreeSet<PathBuf>) {
    let Some((step, rest)) = steps.split_first() else {
        return found.extend(folder.join("package.json").is_file().then(|| folder.into()));
    };
    if !step.contains(['*', '?']) {
        return expand(&folder.join(step), rest, found);
    }
    let is_any_depth = *step == "**";
    if is_any_depth {
        expand(folder, rest, found);
    }
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        // Links can lead in a circle.
        let is_folder = entry.file_type().is_ok_and(|it| it.is_dir() || !is_any_depth);
        let is_own = name != "node_modules" && !name.starts_with('.');
        if is_folder && is_own && WildMatch::new(step).matches(&name) {
            expand(&entry.path(), if is_any_depth { steps } else { rest }, found);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_package_belongs_only_to_a_workspace_that_lists_it() {
        for (file, text, manager) in [
            (PNPM_WORKSPACE, "packages:\n  - 'libs/**'\n  - '!**/old'\n", "pnpm"),
            ("package.json", r#"{"workspaces": ["./libs/*/*", "!libs/*/old"]}"#, "npm"),
            (
                "package.json",
                r#"{"workspaces": {"packages": ["libs/a/ty*"]}, "packageManager": "yarn@4.0.0"}"#,
                "yarn",
            ),
        ] {
            let dir = tempfile::tempdir().unwrap();
            let root = dir.path();
            for folder in ["libs/a/types", "libs/a/old", "libs/node_modules/types", "example"] {
                fs::create_dir_all(root.join(folder)).unwrap();
                fs::write(root.join(folder).join("package.json"), r#"{"name": "types"}"#).unwrap();
            }
            fs::write(root.join(file), text).unwrap();
            for inside in ["", "libs", "libs/a/types"] {
                let workspace = Workspace::around(&root.join(inside)).unwrap();
                assert_eq!((&*workspace.root, workspace.manager()), (root, manager));
                assert_eq!(workspace.home_of("types", root).unwrap(), root.join("libs/a/types"));
                assert!(workspace.home_of("typs", root).unwrap_err().0.contains("types"));
            }
            for outside in ["libs/a/old", "libs/node_modules/types", "example"] {
                assert!(
                    !Workspace::around(&root.join(outside)).unwrap().has_members(),
                    "{outside}"
                );
            }
        }
    }
}
