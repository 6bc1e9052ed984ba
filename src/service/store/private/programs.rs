//! Finding the installed Postgres, and a user who may run it.

use std::io;
use std::path::{Path, PathBuf};

use tokio::process::Command;

/// Where Debian, RHEL, Alpine and Homebrew install a version: a folder, and how its name starts.
const HOMES: [(&str, &str); 5] = [
    ("/usr/lib/postgresql", ""),
    ("/usr", "pgsql-"),
    ("/usr/libexec", "postgresql"),
    ("/opt/homebrew/opt", "postgresql"),
    ("/usr/local/opt", "postgresql"),
];

/// The folder with `initdb` and `postgres`. A cluster that exists needs its own major `version`.
pub(super) async fn find(setting: Option<&Path>, version: Option<&str>) -> io::Result<PathBuf> {
    let folders = setting.map_or_else(usual_folders, |folder| vec![folder.to_owned()]);
    for folder in folders {
        // A link on PATH leads to the folder that has the other programs too.
        let Ok(initdb) = folder.join("initdb").canonicalize() else { continue };
        let Ok(output) = Command::new(&initdb).arg("--version").output().await else { continue };
        let found = String::from_utf8_lossy(&output.stdout);
        let major = found.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty());
        if major.is_some() && version.is_none_or(|version| major == Some(version)) {
            return Ok(initdb.with_file_name(""));
        }
    }
    let version = version.map(|version| format!(" {version}")).unwrap_or_default();
    let place = setting.map(|folder| format!(" in {}", folder.display())).unwrap_or_default();
    Err(io::Error::other(format!(
        "found no initdb of Postgres{version}{place}: install the Postgres server, name its bin \
         folder with --postgres-bin, or set DATABASE_URL"
    )))
}

/// PATH, then the installed versions, newest first.
fn usual_folders() -> Vec<PathBuf> {
    let mut folders: Vec<PathBuf> =
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
    for (home, prefix) in HOMES {
        let entries = std::fs::read_dir(home).into_iter().flatten().flatten();
        let mut versions: Vec<PathBuf> = entries
            .filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix))
            .map(|entry| entry.path())
            .collect();
        versions.sort();
        folders.extend(versions.into_iter().rev().flat_map(|path| [path.join("bin"), path]));
    }
    folders
}

/// The user and group that root hands a new cluster to: Postgres refuses to run as root.
pub(super) async fn unprivileged_user() -> io::Result<(u32, u32)> {
    for user in ["postgres", "nobody"] {
        if let (Some(uid), Some(gid)) = (id("-u", user).await, id("-g", user).await) {
            return Ok((uid, gid));
        }
    }
    Err(io::Error::other("Postgres cannot run as root, and there is no user postgres or nobody"))
}

async fn id(flag: &str, user: &str) -> Option<u32> {
    let output = Command::new("id").args([flag, user]).output().await.ok()?;
    String::from_utf8(output.stdout).ok()?.trim().parse().ok()
}
