//! `cargo xtask fetch-data`.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Component, Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use flate2::Compression;
use flate2::read::{GzDecoder, GzEncoder};
use sha2::{Digest, Sha256};
use ureq::tls::{RootCerts, TlsConfig};

use crate::cargo::workspace;
use crate::data;

const GITHUB: &str = "https://raw.githubusercontent.com";
const HEADER: &str = "file\trepository\tcommit\tpath\tsha256\tlicence";
/// Far above any benchmark, so that a server gone wrong cannot fill the memory.
const MOST_BYTES: u64 = 256 << 20;
/// The pause before each further attempt.
const RETRY_PAUSES: [Duration; 3] = [Duration::from_millis(250), Duration::from_secs(1), Duration::from_secs(3)];

#[derive(clap::Args, Default)]
pub struct FetchArgs {
    /// Only these, such as s27 or s27.bench [default: all]
    names: Vec<String>,
    /// The folder to fill [default: data/benchmarks; if STUCKAT_DATA is set, its folder is only checked]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// A mirror that serves REPOSITORY/COMMIT/PATH [default: GitHub]
    #[arg(long, value_name = "URL")]
    base_url: Option<String>,
    /// The list of files [default: data/benchmarks.tsv]
    #[arg(long, value_name = "FILE")]
    list: Option<PathBuf>,
}

struct Entry {
    file: PathBuf,
    /// The address, below the server's root.
    address: String,
    sha256: String,
}

impl Entry {
    fn parse(line: &str) -> Result<Self> {
        let [file, repository, commit, path, sha256, _licence] = line.split('\t').collect::<Vec<_>>()[..] else {
            bail!("expected six columns");
        };
        let stays_inside = Path::new(file).components().all(|part| matches!(part, Component::Normal(_)));
        ensure!(stays_inside && !file.is_empty(), "{file:?} is not a path within the folder");
        ensure!(
            sha256.len() == 64 && sha256.bytes().all(|digit| digit.is_ascii_hexdigit()),
            "{sha256:?} is no SHA-256"
        );
        Ok(Self { file: file.into(), address: format!("{repository}/{commit}/{path}"), sha256: sha256.to_lowercase() })
    }

    fn is_named(&self, name: &str) -> bool {
        [self.file.file_stem(), self.file.file_name(), Some(self.file.as_os_str())].contains(&Some(name.as_ref()))
    }

    /// Whether it is published plain and kept as gzip. Its SHA-256 is always that of what is published.
    fn is_packed_here(&self) -> bool {
        self.file.extension().is_some_and(|extension| extension == "gz") && !self.address.ends_with(".gz")
    }

    fn is_in(&self, folder: &Path) -> bool {
        let published = |file| if self.is_packed_here() { read_all(GzDecoder::new(file)) } else { read_all(file) };
        File::open(folder.join(&self.file)).and_then(published).is_ok_and(|bytes| sha256(&bytes) == self.sha256)
    }

    fn download(&self, agent: &ureq::Agent, url: &str, folder: &Path) -> Result<()> {
        let bytes = get_with_retries(agent, url)?;
        let found = sha256(&bytes);
        ensure!(found == self.sha256, "its SHA-256 is {found}, but the list says {}", self.sha256);
        let bytes =
            if self.is_packed_here() { read_all(GzEncoder::new(&bytes[..], Compression::default()))? } else { bytes };
        let path = folder.join(&self.file);
        let write = || -> Result<()> {
            let parent = path.parent().unwrap_or(folder);
            fs::create_dir_all(parent)?;
            let mut file = tempfile::Builder::new().make_in(parent, |path| File::create_new(path))?;
            file.write_all(&bytes)?;
            Ok(file.persist(&path).map(drop)?)
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Whether another attempt may fare better.
fn is_transient(error: &ureq::Error) -> bool {
    use ureq::Error::{ConnectionFailed, HostNotFound, Io, StatusCode, Timeout};
    match error {
        // That is how a certificate is refused.
        Io(cause) => cause.kind() != std::io::ErrorKind::InvalidData,
        _ => matches!(error, StatusCode(408 | 429 | 500..) | Timeout(_) | HostNotFound | ConnectionFailed),
    }
}

fn get_with_retries(agent: &ureq::Agent, url: &str) -> Result<Vec<u8>, ureq::Error> {
    let get = || agent.get(url).call()?.body_mut().with_config().limit(MOST_BYTES).read_to_vec();
    for pause in RETRY_PAUSES {
        match get() {
            Err(error) if is_transient(&error) => eprintln!("{error}; trying again"),
            result => return result,
        }
        std::thread::sleep(pause);
    }
    get()
}

/// It trusts the system's certificates, among which a company's proxy has its own.
fn agent() -> ureq::Agent {
    #[allow(deprecated, reason = "it lacks post-quantum key exchange, but the files are public and their sums known")]
    let cryptography = rustls::crypto::ring::default_provider();
    _ = cryptography.install_default();
    let tls = TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build();
    ureq::Agent::config_builder().tls_config(tls).timeout_global(Some(Duration::from_secs(120))).build().into()
}

fn read_all(reader: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MOST_BYTES).read_to_end(&mut bytes).map(|_| bytes)
}

fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

fn read_list(path: &Path) -> Result<Vec<Entry>> {
    let text = fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(text.lines().next() == Some(HEADER), "{}:1: expected the header {HEADER:?}", path.display());
    let rows = text.lines().zip(1..).skip(1).filter(|(line, _)| !line.is_empty());
    rows.map(|(line, number)| Entry::parse(line).with_context(|| format!("{}:{number}", path.display()))).collect()
}

pub fn run(args: &FetchArgs) -> Result<ExitCode> {
    let mut entries = read_list(&args.list.clone().unwrap_or_else(|| workspace().join("data/benchmarks.tsv")))?;
    for name in &args.names {
        ensure!(entries.iter().any(|entry| entry.is_named(name)), "the list has no file {name:?}");
    }
    entries.retain(|entry| args.names.is_empty() || args.names.iter().any(|name| entry.is_named(name)));

    let read_only = data::named_folder().filter(|_| args.out.is_none());
    let folder = args.out.clone().or(read_only.clone()).unwrap_or_else(data::download_folder);
    let missing: Vec<&Entry> = entries.iter().filter(|entry| !entry.is_in(&folder)).collect();
    if let (Some(_), Some(entry)) = (read_only, missing.first()) {
        bail!(
            "STUCKAT_DATA is set, so nothing is downloaded, but {} is missing or differs ({} in all); \
             give --out to download",
            folder.join(&entry.file).display(),
            missing.len()
        );
    }
    let agent = agent();
    let base = args.base_url.as_deref().unwrap_or(GITHUB).trim_end_matches('/');
    for entry in &missing {
        let url = format!("{base}/{}", entry.address);
        eprintln!("fetching {}", entry.file.display());
        entry.download(&agent, &url, &folder).with_context(|| format!("cannot fetch {url}"))?;
    }
    println!("{}: {} verified, {} of them downloaded now", folder.display(), entries.len(), missing.len());
    Ok(ExitCode::SUCCESS)
}
