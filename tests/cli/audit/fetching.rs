//! `--fetch-from`, against servers that these tests start on this machine.

use std::{
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use super::{AUDIT, Database};
use crate::support::find;

const TOKEN: &str = "Bearer s3cret";

struct Asked {
    path: String,
    is_authorised: bool,
    at: Instant,
}

struct Server {
    host: String,
    asked: Arc<Mutex<Vec<Asked>>>,
}

impl Server {
    /// `answer` takes a path and how often it was asked for before. It gives a status with any headers, and a body.
    /// With `None`, the server never answers.
    fn start(answer: impl Fn(&str, usize) -> Option<(String, Vec<u8>)> + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { host: listener.local_addr().unwrap().to_string(), asked: Arc::default() };
        let asked = Arc::clone(&server.asked);
        std::thread::spawn(move || {
            let mut kept_waiting = Vec::new();
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
                let Some(path) = head.first().and_then(|line| line.split([' ', '?']).nth(1)) else { continue };
                let mut asked = asked.lock().unwrap();
                let before = asked.iter().filter(|it| it.path == path).count();
                let is_authorised = head.iter().any(|line| line.ends_with(TOKEN));
                asked.push(Asked { path: path.into(), is_authorised, at: Instant::now() });
                match answer(path, before) {
                    Some((status, body)) => {
                        let head =
                            format!("HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n", body.len());
                        // The client hangs up on a body that is too large.
                        stream.write_all(&[head.as_bytes(), &body].concat()).ok();
                    }
                    None => kept_waiting.push(stream),
                }
            }
        });
        server
    }

    fn times(&self, path: &str) -> Vec<Instant> {
        self.asked.lock().unwrap().iter().filter(|it| it.path == path).map(|it| it.at).collect()
    }
}

/// Copies of one row, with these ids and URLs, and no captures. It also gives that row's capture.
fn by_url(rows: impl FnOnce(Vec<u8>) -> Vec<(&'static str, String)>) -> Database {
    let mut database = Database::of(1);
    let capture = database.sandbox.read("photos/r0.png");
    database.sandbox.remove("photos/r0.png");
    let row = database.rows.remove(0);
    for (id, url) in rows(capture) {
        let mut row = row.clone();
        row["id"] = id.into();
        row["image_url"] = format!("{url}?signature=s3cret").into();
        database.rows.push(row);
    }
    database
}

#[test]
fn missing_captures_come_from_the_named_host_alone() {
    let other = Server::start(|_, _| Some(("404 Not Found".into(), Vec::new())));
    let mut named = None;
    let database = by_url(|capture| {
        let away = format!("302 Found\r\nLocation: http://{}/a", other.host);
        let server = named.insert(Server::start(move |path, before| {
            Some(match (path, before) {
                ("/busy", 0) => ("429 Too Many Requests\r\nRetry-After: 2".into(), Vec::new()),
                ("/busy", 1) | ("/down", _) => ("503 Unavailable\r\nRetry-After: 0".into(), Vec::new()),
                ("/moved", _) => ("307 Moved\r\nLocation: here".into(), Vec::new()),
                ("/loop", _) => ("302 Found\r\nLocation: /loop".into(), Vec::new()),
                ("/away", _) => (away.clone(), Vec::new()),
                ("/large", _) => ("200 OK".into(), vec![0; 1_100_000]),
                ("/page", _) => ("200 OK".into(), b"<html>Sign in</html>".into()),
                ("/gone", _) => ("404 Not Found".into(), Vec::new()),
                _ => ("200 OK".into(), capture.clone()),
            })
        }));
        let own = ["busy", "down", "moved", "loop", "away", "large", "page", "gone"];
        let own = own.map(|id| (id, format!("http://{}/{id}", server.host)));
        own.into_iter().chain([("elsewhere", format!("http://{}/b", other.host))]).collect()
    });
    let (named, sandbox) = (named.unwrap(), database.saved());
    sandbox.run(AUDIT).exits(1).changes(&[]);
    assert!(named.asked.lock().unwrap().is_empty());

    let mut command = sandbox.command(&format!("{AUDIT} --fetch-from {} --fetch-limit 1 -v", named.host));
    command.env("BORESIGHT_FETCH_AUTHORIZATION", TOKEN);
    let ran = sandbox.watch(&mut command).exits(1).changes(&["photos/busy.png", "photos/moved.png"]);
    let rows = &ran.json()["rows"];
    assert!(["busy", "moved"].iter().all(|id| find(rows, "case", id)["status"] == "right"));
    for (id, words) in [
        ("down", "answered 503, 4 times"),
        ("loop", "redirects too often"),
        ("away", "--fetch-from does not name"),
        ("elsewhere", "--fetch-from does not name"),
        ("large", "--fetch-limit"),
        ("page", "HTML"),
        ("gone", "answered 404"),
    ] {
        let row = find(rows, "case", id);
        assert!(row["status"] == "unproven" && row["causes"].to_string().contains(words), "{row}");
    }
    let busy = named.times("/busy");
    assert!(busy[1] - busy[0] >= Duration::from_secs(2));
    assert_eq!([named.times("/down").len(), named.times("/gone").len()], [4, 1]);
    assert!(named.asked.lock().unwrap().iter().all(|it| it.is_authorised));
    assert!(other.asked.lock().unwrap().is_empty());
    let written = sandbox.files().into_iter().filter(|(name, _)| name.starts_with("boresight-out/"));
    let written = written.map(|(_, bytes)| String::from_utf8_lossy(&bytes).into_owned());
    assert!(written.chain([ran.stdout, ran.stderr]).all(|text| !text.contains("s3cret")));

    sandbox.watch(&mut command).changes(&[]);
    assert_eq!(named.times("/moved").len(), 1);
}

#[test]
fn a_silent_server_is_given_up_on() {
    let silent = Server::start(|_, _| None);
    let database = by_url(|_| vec![("slow", format!("http://{}/slow", silent.host))]);
    let arguments = format!("{AUDIT} --fetch-from {} --fetch-timeout 1", silent.host);
    database.saved().run(&arguments).exits(1).says("took longer than --fetch-timeout").changes(&[]);
}

#[test]
fn an_id_does_not_steer_where_a_capture_is_saved() {
    let database = by_url(|capture| {
        let server = Server::start(move |_, _| Some(("200 OK".into(), capture.clone())));
        vec![("../up", format!("http://{}/a", server.host))]
    });
    let ran = database.saved().run(&format!("{AUDIT} --fetch-from 127.0.0.1")).exits(0);
    let saved: Vec<_> = ran.changed.iter().filter(|name| !name.starts_with("boresight-out/")).collect();
    assert!(saved.len() == 1 && saved[0].starts_with("photos/_up~"), "{saved:?}");
}
