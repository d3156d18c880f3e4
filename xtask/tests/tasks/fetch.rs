use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::PathBuf;
use std::process::Command;
use std::sync::mpsc::{Receiver, channel};

use tempfile::TempDir;

use crate::{outcome, xtask};

const SHA256_OF_ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

/// A server on loopback, and a list of files to fetch from it.
struct Mirror {
    url: String,
    requests: Receiver<String>,
    folder: TempDir,
}

impl Mirror {
    /// Each row is a file's name here and its path there. All should hold `abc`.
    fn new(rows: &[(&str, &str)]) -> Self {
        let (listener, (log, requests)) = (TcpListener::bind("127.0.0.1:0").unwrap(), channel());
        let url = format!("http://{}", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            for (earlier, mut stream) in listener.incoming().map(Result::unwrap).enumerate() {
                let head: Vec<_> =
                    BufReader::new(&stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
                let path = head[0].split(' ').nth(1).unwrap();
                let (status, body) = match path {
                    "/owner/name/c0ffee/good" => ("200 OK", "abc"),
                    "/owner/name/c0ffee/altered" => ("200 OK", "abd"),
                    "/owner/name/c0ffee/cut" => ("200 OK", "a"),
                    "/owner/name/c0ffee/busy" => [("503 Busy", "abc"), ("200 OK", "a"), ("200 OK", "abc")][earlier],
                    _ => ("404 Not Found", "abc"),
                };
                log.send(path.to_owned()).unwrap();
                write!(stream, "HTTP/1.1 {status}\r\nContent-Length: 3\r\nConnection: close\r\n\r\n{body}").unwrap();
            }
        });
        let folder = tempfile::tempdir().unwrap();
        let mut list = "file\trepository\tcommit\tpath\tsha256\tlicence\n".to_owned();
        list.extend(
            rows.iter().map(|(file, path)| format!("{file}\towner/name\tc0ffee\t{path}\t{SHA256_OF_ABC}\tMIT\n")),
        );
        fs::write(folder.path().join("list.tsv"), list).unwrap();
        Self { url, requests, folder }
    }

    fn out(&self) -> PathBuf {
        self.folder.path().join("out")
    }

    fn command(&self) -> Command {
        let mut command = xtask("fetch-data");
        command.args(["--base-url", &self.url]).arg("--list").arg(self.folder.path().join("list.tsv"));
        command
    }

    fn fetch(&self, names: &[&str]) -> (i32, String) {
        outcome(self.command().arg("--out").arg(self.out()).args(names))
    }

    fn request_count(&self) -> usize {
        self.requests.try_iter().count()
    }
}

#[test]
fn only_what_is_missing_or_damaged_is_downloaded() {
    let mirror = Mirror::new(&[("circuits/a.bench", "good"), ("circuits/b.1.bench", "good"), ("netlists/c.v", "good")]);
    assert_eq!((mirror.fetch(&["b.1"]).0, mirror.request_count()), (0, 1));
    assert_eq!((mirror.fetch(&[]).0, mirror.request_count()), (0, 2));
    assert_eq!((mirror.fetch(&[]).0, mirror.request_count()), (0, 0));
    fs::write(mirror.out().join("netlists/c.v"), "damaged").unwrap();
    assert_eq!((mirror.fetch(&[]).0, mirror.request_count()), (0, 1));
    assert_eq!(fs::read_to_string(mirror.out().join("netlists/c.v")).unwrap(), "abc");
}

#[test]
fn a_bad_download_leaves_no_file() {
    for (path, cause, requests) in [("altered", "its SHA-256 is", 1), ("absent", "404", 1), ("cut", "cannot fetch", 4)]
    {
        let mirror = Mirror::new(&[("a.bench", path)]);
        let (status, text) = mirror.fetch(&[]);
        assert!(status == 2 && text.contains(cause) && !mirror.out().exists(), "{path}: {text}");
        assert_eq!(mirror.request_count(), requests, "{path}");
    }
}

#[test]
fn a_busy_server_and_a_broken_transfer_are_tried_again() {
    let mirror = Mirror::new(&[("a.bench", "busy")]);
    assert_eq!((mirror.fetch(&[]).0, mirror.request_count()), (0, 3));
    assert_eq!(fs::read_to_string(mirror.out().join("a.bench")).unwrap(), "abc");
}

#[test]
fn https_begins_with_a_tls_handshake() {
    const HANDSHAKE: u8 = 22;
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("https://{}", listener.local_addr().unwrap());
    let (log, first_bytes) = channel();
    std::thread::spawn(move || {
        let mut reader = BufReader::new(listener.accept().unwrap().0);
        log.send(reader.fill_buf().unwrap()[0]).unwrap();
    });
    let (status, text) = Mirror { url, ..Mirror::new(&[("a.bench", "good")]) }.fetch(&[]);
    assert_eq!((status, first_bytes.try_recv()), (2, Ok(HANDSHAKE)), "{text}");
}

#[test]
fn a_bad_list_or_name_is_refused_before_any_request() {
    let mirror = Mirror::new(&[("a.bench", "good"), ("../outside", "good")]);
    let (status, text) = mirror.fetch(&[]);
    assert!(status == 2 && text.contains("list.tsv:3") && mirror.request_count() == 0, "{text}");
    let (status, text) = Mirror::new(&[("a.bench", "good")]).fetch(&["b"]);
    assert!(status == 2 && text.contains("no file \"b\""), "{text}");
}

#[test]
fn a_named_data_folder_is_checked_and_never_written() {
    let mirror = Mirror::new(&[("a.bench", "good")]);
    let check = || outcome(mirror.command().env("STUCKAT_DATA", mirror.out())).0;
    assert_eq!((check(), mirror.request_count()), (2, 0));
    mirror.fetch(&[]);
    assert_eq!((check(), mirror.request_count()), (0, 1));
}

#[test]
fn a_plain_file_that_is_listed_as_gzip_is_packed_and_then_recognised() {
    let mirror = Mirror::new(&[("designs/a.v.gz", "good")]);
    assert_eq!((mirror.fetch(&[]).0, mirror.request_count()), (0, 1));
    let packed = fs::File::open(mirror.out().join("designs/a.v.gz")).unwrap();
    assert_eq!(std::io::read_to_string(flate2::read::GzDecoder::new(packed)).unwrap(), "abc");
    assert_eq!((mirror.fetch(&[]).0, mirror.request_count()), (0, 0));
}
