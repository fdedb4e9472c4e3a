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
                ("/stale", _) => ("400 Bad Request".into(), br#"{"message": "jwt expired for s3cret"}"#.into()),
                ("/gone", _) => ("404 Not Found".into(), Vec::new()),
                _ => ("200 OK".into(), capture.clone()),
            })
        }));
        let own = ["busy", "down", "moved", "loop", "away", "large", "page", "gone", "stale"];
        let own = own.map(|id| (id, format!("http://{}/{id}", server.host)));
        own.into_iter().chain([("elsewhere", format!("http://{}/b", other.host))]).collect()
    });
    let (named, sandbox) = (named.unwrap(), database.saved());
    sandbox.run(AUDIT).exits(1).changes(&[]);
    assert!(named.asked.lock().unwrap().is_empty());

    let mut command = sandbox.command(&format!("{AUDIT} --fetch-from {} --fetch-limit 1 -v", named.host));
    command.env("BORESIGHT_FETCH_AUTHORIZATION", TOKEN);
    let ran = sandbox.watch(&mut command).exits(1).changes(&[
        "photos/.boresight-fetched/busy.json",
        "photos/.boresight-fetched/moved.json",
        "photos/busy.png",
        "photos/moved.png",
    ]);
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
        ("stale", "answered 400 (jwt expired for …)"),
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
    assert!(saved[0].starts_with("photos/.boresight-fetched/_up~") && saved[1].starts_with("photos/_up~"), "{saved:?}");
    assert_eq!(saved.len(), 2);
}

#[test]
fn a_capture_is_fetched_again_when_its_url_changes_and_not_for_a_new_signature() {
    let mut server = None;
    let mut database = by_url(|capture| {
        let other = std::fs::read(crate::support::repository("goldens/n-core/field.jpg")).unwrap();
        let answer =
            move |path: &str, _| Some(("200 OK".into(), if path == "/old" { &other } else { &capture }.clone()));
        vec![("a", format!("http://{}/old", server.insert(Server::start(answer)).host))]
    });
    let server = server.unwrap();
    let fetching = format!("{AUDIT} --fetch-from {}", server.host);
    database.saved().run(&fetching).exits(1);
    database.rows[0]["image_url"] = format!("http://{}/new?signature=1", server.host).into();
    database.saved().run(AUDIT).exits(1).says("was fetched from another URL");
    database.sandbox.run(&fetching).exits(0);
    database.rows[0]["image_url"] = format!("http://{}/new?signature=2", server.host).into();
    database.saved().run(&fetching).exits(0);
    assert!(server.times("/new").len() == 1 && !database.sandbox.path("photos/a.jpg").exists());
}

#[test]
fn objects_that_always_fail_do_not_stop_the_others() {
    const IDS: [&str; 16] = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o", "p"];
    let database = by_url(|capture| {
        let asked = Mutex::new(Vec::new());
        let server = Server::start(move |path, before| {
            let mut asked = asked.lock().unwrap();
            asked.extend((before == 0).then(|| path.to_owned()));
            // Whichever fourteen come first are broken.
            let is_broken = asked.iter().take(14).any(|early| early == path);
            Some(if is_broken { ("500 Error".into(), Vec::new()) } else { ("200 OK".into(), capture.clone()) })
        });
        IDS.map(|id| (id, format!("http://{}/{id}", server.host))).to_vec()
    });
    let audit = database.saved().run(&format!("{AUDIT} --fetch-from 127.0.0.1")).exits(1).json();
    assert_eq!(audit["totals"]["rows"]["right"], 2);
}

#[test]
fn an_app_is_learned_by_the_run_after_one_whose_fetches_failed() {
    const APP: &str = "tests/cases/apps/stretched-translucent/learn";
    let mut database = Database::of(0);
    (1..=4).for_each(|number| database.add(&format!("{APP}/{number}"), "1.0"));
    let mut files = database.sandbox.files();
    files.retain(|name, _| name.starts_with("photos/"));
    files.keys().for_each(|name| database.sandbox.remove(name));
    let names: Vec<String> = files.keys().cloned().collect();
    let server = Server::start(move |path, before| {
        Some(if before == 0 {
            ("403 Forbidden".into(), Vec::new())
        } else {
            ("200 OK".into(), files[&path[1..]].clone())
        })
    });
    database
        .rows
        .iter_mut()
        .zip(names)
        .for_each(|(row, name)| row["url"] = format!("http://{}/{name}", server.host).into());
    let fetching = format!("{AUDIT} --fetch-from {}", server.host);
    let learned = [(); 2].map(|()| database.saved().run(&fetching).json()["learned"]["apps"][0]["is_learned"].take());
    assert_eq!(learned, [false, true]);
}

/// Elsewhere the system's roots are not in a file that a test can replace.
#[cfg(target_os = "linux")]
#[test]
fn https_trusts_the_systems_roots_and_no_others() {
    let [own, other] = [(); 2].map(|()| rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap());
    let roots = [own.cert.pem(), other.cert.pem()];
    let database = by_url(|capture| {
        let key = rustls::pki_types::PrivatePkcs8KeyDer::from(own.signing_key.serialize_der());
        #[allow(deprecated, reason = "the program has no other provider")]
        let config = rustls::ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into());
        let config = config.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
        let config = Arc::new(config.with_single_cert(vec![own.cert.der().clone()], key.into()).unwrap());
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("https://{}/a", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            for plain in listener.incoming().flatten() {
                let mut stream =
                    rustls::StreamOwned::new(rustls::ServerConnection::new(config.clone()).unwrap(), plain);
                BufReader::new(&mut stream).lines().map_while(Result::ok).find(String::is_empty);
                let head = format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n", capture.len());
                // A client that does not trust us has hung up by now.
                stream.write_all(&[head.as_bytes(), &capture].concat()).and_then(|()| stream.flush()).ok();
            }
        });
        vec![("a", url)]
    });
    let sandbox = database.saved();
    let trusting = |root: &str| {
        sandbox.write("root.pem", root);
        let mut command = sandbox.command(&format!("{AUDIT} --fetch-from 127.0.0.1"));
        sandbox.watch(command.env("SSL_CERT_FILE", sandbox.path("root.pem")).env_remove("SSL_CERT_DIR"))
    };
    trusting(&roots[1]).exits(1).says("certificate").changes(&[]);
    trusting(&roots[0]).exits(0);
}
