//! Downloads a row's capture from the one host that the user named.
//!
//! Redirects are followed here and not by the client, so that each is held to that host before anything is sent. No
//! message holds a URL's path or query, which may be signed, or the authorisation.

use std::{
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicUsize, Ordering},
    },
    time::{Duration, Instant, SystemTime},
};

use ureq::{
    Agent,
    http::{HeaderValue, Uri, header},
    tls::{RootCerts, TlsConfig},
};
use url::Url;

use crate::input::{picture, text::fold};

/// The variable that holds the value of the `Authorization` header.
pub const AUTHORIZATION: &str = "BORESIGHT_FETCH_AUTHORIZATION";
/// Of the files that are saved.
pub const EXTENSIONS: [&str; 3] = ["png", "jpg", "webp"];

const MOST_REDIRECTS: usize = 5;
const ATTEMPTS: u32 = 4;
/// The wait before the second attempt, where the server asks for none. It doubles each time.
const FIRST_WAIT: Duration = Duration::from_millis(500);
/// A server that asks for a longer wait is not asked again in this run.
const LONGEST_WAIT: Duration = Duration::from_secs(300);
/// After this many images in a row have had no answer, the host is taken to be down. After as many have been answered
/// with an error, each is asked for only once.
const MOST_FAILURES: usize = 10;
/// Words in the key of a capture's URL, likeliest first, and words in the keys of other pictures.
const CAPTURE_WORDS: [&str; 5] = ["composite", "capture", "image", "photo", "foto"];
const OTHER_WORDS: [&str; 6] = ["thumb", "preview", "avatar", "logo", "original", "unmarked"];
/// The name of a column that holds a row's only URL.
const BARE_KEY: &str = "url";

/// A key of a query that has one of these words, or is one of Azure's, signs a URL and does not name its image.
const SIGNING_WORDS: [&str; 8] = ["token", "sig", "expires", "xamz", "xgoog", "policy", "keypair", "accessid"];
const AZURE_KEYS: [&str; 8] = ["se", "st", "sp", "sv", "sr", "spr", "skt", "ske"];
/// The most of a refusal that is read, and the most of its words that are shown.
const REFUSAL_BYTES: u64 = 4_096;
const REFUSAL_WORDS: usize = 20;

/// The capture's, among a row's keys and URLs.
pub(super) fn capture_url(urls: Vec<(String, String)>) -> Option<String> {
    let has = |key: &str, word: &&str| fold(key).contains(word);
    let rank = |key: &str| {
        let is_bare = fold(key) == BARE_KEY;
        CAPTURE_WORDS.iter().position(|word| has(key, word)).or(is_bare.then_some(CAPTURE_WORDS.len()))
    };
    let pictures = urls.into_iter().filter(|(key, _)| !OTHER_WORDS.iter().any(|word| has(key, word)));
    pictures.filter_map(|(key, url)| Some((rank(&key)?, url))).min_by_key(|(rank, _)| *rank).map(|(_, url)| url)
}

/// A URL without what a new signature would change.
pub(super) fn unsigned(url: &str) -> String {
    let (address, query) = url.split_once('?').unwrap_or((url, ""));
    let signs = |pair: &str| {
        let key = fold(pair.split('=').next().unwrap_or(pair));
        SIGNING_WORDS.iter().any(|word| key.contains(word)) || AZURE_KEYS.contains(&key.as_str())
    };
    query.split('&').filter(|pair| !signs(pair)).fold(address.to_owned(), |all, pair| all + pair)
}

/// For each request.
#[derive(Clone, Copy)]
pub struct Limits {
    pub time: Duration,
    pub bytes: u64,
}

pub struct Fetcher {
    agent: Agent,
    host: String,
    port: Option<u16>,
    /// Whether the authorisation may travel without TLS.
    trusts_http: bool,
    authorization: Option<HeaderValue>,
    limits: Limits,
    /// No thread asks before this, once the server has told one to wait.
    not_before: Mutex<Instant>,
    /// How many images in a row have had no answer, and how many an error for one.
    failures: AtomicUsize,
    errors: AtomicUsize,
}

enum Answer {
    Body(Vec<u8>),
    Redirect(String),
    /// Why, and how long the server asked us to wait.
    Busy(String, Option<Duration>),
    /// An error that may be this image's alone.
    Broken(String),
}

impl Fetcher {
    /// `host` is a name, with or without a scheme and a port.
    pub fn new(host: &str, authorization: Option<&str>, limits: Limits) -> Result<Self, String> {
        let expected = "--fetch-from takes a host, such as storage.example.com or localhost:9000";
        let uri = host.trim_end_matches('/').parse::<Uri>().ok();
        let uri = uri.filter(|uri| ["", "/"].contains(&uri.path()) && !host.contains(['@', '?'])).ok_or(expected)?;
        let name = uri.host().ok_or(expected)?.to_lowercase();
        let address = name.trim_matches(['[', ']']).parse::<std::net::IpAddr>();
        let is_local = name == "localhost" || address.is_ok_and(|address| address.is_loopback());
        let authorization = authorization.map(str::trim).filter(|value| !value.is_empty()).map(|value| {
            let mut value =
                HeaderValue::from_str(value).map_err(|_| format!("{AUTHORIZATION} is not a valid header"))?;
            value.set_sensitive(true);
            Ok::<_, String>(value)
        });
        #[allow(deprecated, reason = "the provider with post-quantum key exchange takes minutes to compile")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .timeout_global(Some(limits.time))
            .user_agent(concat!("boresight/", env!("CARGO_PKG_VERSION")))
            .accept("image/png,image/jpeg,image/webp")
            .tls_config(
                TlsConfig::builder()
                    .root_certs(RootCerts::PlatformVerifier)
                    .unversioned_rustls_crypto_provider(provider)
                    .build(),
            );
        Ok(Self {
            agent: if is_local { config.proxy(None) } else { config }.build().new_agent(),
            host: name,
            port: uri.port_u16(),
            trusts_http: is_local || uri.scheme_str() == Some("http"),
            authorization: authorization.transpose()?,
            limits,
            not_before: Mutex::new(Instant::now()),
            failures: AtomicUsize::new(0),
            errors: AtomicUsize::new(0),
        })
    }

    /// The image at a URL, with its file's extension.
    pub(super) fn image(&self, url: &str) -> Result<(&'static str, Vec<u8>), String> {
        let bytes = self.download(parse(url)?)?;
        picture::decode(&bytes).map_err(|cause| format!("what {} sent {cause}", self.host))?;
        let extension = match bytes[0] {
            0x89 => EXTENSIONS[0],
            b'R' => EXTENSIONS[2],
            _ => EXTENSIONS[1],
        };
        Ok((extension, bytes))
    }

    fn download(&self, mut uri: Uri) -> Result<Vec<u8>, String> {
        // Another port is another server, so a redirect keeps to the port that the user or the row gave.
        let port = self.port.or(uri.port_u16());
        let (mut redirects, mut attempts) = (0, 0);
        loop {
            self.admit(&uri, port)?;
            self.wait()?;
            match self.ask(&uri)? {
                Answer::Body(bytes) => {
                    self.failures.store(0, Ordering::Relaxed);
                    self.errors.store(0, Ordering::Relaxed);
                    return Ok(bytes);
                }
                Answer::Redirect(_) if redirects == MOST_REDIRECTS => return Err("it redirects too often".into()),
                Answer::Redirect(location) => {
                    redirects += 1;
                    uri = resolve(&uri, &location)?;
                }
                Answer::Broken(why) => {
                    attempts += 1;
                    if attempts == ATTEMPTS || self.errors.load(Ordering::Relaxed) >= MOST_FAILURES {
                        self.errors.fetch_add(1, Ordering::Relaxed);
                        return Err(why);
                    }
                    std::thread::sleep(FIRST_WAIT * 2_u32.pow(attempts - 1));
                }
                Answer::Busy(why, asked) => {
                    attempts += 1;
                    if asked.is_some_and(|wait| wait > LONGEST_WAIT) {
                        self.failures.store(MOST_FAILURES, Ordering::Relaxed);
                        return Err(format!("{why}, and asks for a wait of over {} s", LONGEST_WAIT.as_secs()));
                    }
                    let backoff = (attempts < ATTEMPTS).then(|| FIRST_WAIT * 2_u32.pow(attempts - 1));
                    self.hold_off(asked.or(backoff).unwrap_or_default());
                    if attempts == ATTEMPTS {
                        self.failures.fetch_add(1, Ordering::Relaxed);
                        return Err(format!("{why}, {ATTEMPTS} times"));
                    }
                }
            }
        }
    }

    fn admit(&self, uri: &Uri, port: Option<u16>) -> Result<(), String> {
        let is_secure = uri.scheme_str() == Some("https");
        let usual = if is_secure { 443 } else { 80 };
        let (host, its_port) = (uri.host().unwrap_or(""), uri.port_u16().unwrap_or(usual));
        if !host.eq_ignore_ascii_case(&self.host) || its_port != port.unwrap_or(usual) {
            return Err(format!("it leads to {host}:{its_port}, which --fetch-from does not name"));
        }
        if !is_secure && !self.trusts_http && self.authorization.is_some() {
            return Err(format!(
                "the authorisation would travel unencrypted; to allow that, pass --fetch-from http://{host}"
            ));
        }
        Ok(())
    }

    fn hold_off(&self, wait: Duration) {
        let mut not_before = self.not_before.lock().unwrap_or_else(PoisonError::into_inner);
        *not_before = (*not_before).max(Instant::now() + wait);
    }

    fn wait(&self) -> Result<(), String> {
        loop {
            if self.failures.load(Ordering::Relaxed) >= MOST_FAILURES {
                return Err(format!("{} is down or busy; run the audit again later", self.host));
            }
            let not_before = *self.not_before.lock().unwrap_or_else(PoisonError::into_inner);
            match not_before.checked_duration_since(Instant::now()) {
                Some(left) if !left.is_zero() => std::thread::sleep(left),
                _ => return Ok(()),
            }
        }
    }

    fn ask(&self, uri: &Uri) -> Result<Answer, String> {
        let mut request = self.agent.get(uri);
        if let Some(value) = &self.authorization {
            request = request.header(header::AUTHORIZATION, value);
        }
        let mut response = match request.call() {
            Ok(response) => response,
            Err(error) => return self.failure(error),
        };
        let text = |name| response.headers().get(name).and_then(|value| value.to_str().ok()).map(str::to_owned);
        let (location, wait) = (text(header::LOCATION), text(header::RETRY_AFTER).and_then(|it| retry_after(&it)));
        let status = response.status().as_u16();
        let body = response.body_mut().with_config();
        if status == 200 {
            // The reader fails on reaching its limit, even if nothing follows.
            return body.limit(self.limits.bytes + 1).read_to_vec().map(Answer::Body).or_else(|it| self.failure(it));
        }
        let reason = body.limit(REFUSAL_BYTES).read_to_string().ok().and_then(|body| self.reason(&body, uri));
        let answered = format!("{} answered {status}{}", self.host, reason.unwrap_or_default());
        match status {
            301..=303 | 307 | 308 => location.map(Answer::Redirect).ok_or(answered),
            429 | 502..=504 => Ok(Answer::Busy(answered, wait)),
            500..=599 => Ok(Answer::Broken(answered)),
            401 | 403 => Err(format!("{answered}; check {AUTHORIZATION}")),
            _ => Err(answered),
        }
    }

    /// What a storage service says in its JSON or XML, in brackets. A word that may be a part of the request is left out.
    fn reason(&self, body: &str, uri: &Uri) -> Option<String> {
        let json: serde_json::Value = serde_json::from_str(body).unwrap_or_default();
        let in_json =
            [&json["message"], &json["error"]["message"], &json["error"]].into_iter().find_map(|it| it.as_str());
        let in_xml = || body.split_once("<Message>")?.1.split('<').next();
        let authorization = self.authorization.iter().filter_map(|value| value.to_str().ok());
        let request = uri.path_and_query().map(|it| it.as_str()).into_iter().chain(authorization);
        let secrets: Vec<&str> = request.flat_map(|text| text.split(['/', '?', '&', '=', ' '])).collect();
        let is_plain = |word: &str| word.chars().all(|c| c.is_alphabetic() || "\"'.,:-".contains(c));
        let is_secret = |word: &str| secrets.iter().any(|secret| secret.len() > "token".len() && word.contains(secret));
        let words = in_json.or_else(in_xml)?.split_whitespace().take(REFUSAL_WORDS);
        let words: Vec<&str> = words.map(|word| if is_plain(word) && !is_secret(word) { word } else { "…" }).collect();
        Some(format!(" ({})", words.join(" ")))
    }

    /// The client's own words are not passed on, since some of them hold the URL.
    fn failure(&self, error: ureq::Error) -> Result<Answer, String> {
        let host = &self.host;
        match error {
            ureq::Error::BodyExceedsLimit(_) => Err("it is larger than --fetch-limit allows".into()),
            ureq::Error::Timeout(_) => {
                self.failures.fetch_add(1, Ordering::Relaxed);
                Err(format!("{host} took longer than --fetch-timeout allows"))
            }
            ureq::Error::Io(error) => Ok(Answer::Busy(format!("the connection to {host} failed ({error})"), None)),
            ureq::Error::HostNotFound | ureq::Error::ConnectionFailed => {
                Ok(Answer::Busy(format!("{host} could not be reached"), None))
            }
            ureq::Error::Rustls(error) => Err(format!("TLS with {host} failed: {error}")),
            _ => Err(format!("{host} did not answer in HTTP")),
        }
    }
}

fn parse(url: &str) -> Result<Uri, String> {
    if_plain(Url::parse(url))
}

/// Where a `Location` header leads.
fn resolve(from: &Uri, location: &str) -> Result<Uri, String> {
    if_plain(Url::parse(&from.to_string()).and_then(|from| from.join(location)))
}

fn if_plain(url: Result<Url, url::ParseError>) -> Result<Uri, String> {
    let url = url.ok().filter(|url| matches!(url.scheme(), "http" | "https") && !url.authority().contains('@'));
    url.and_then(|url| url.as_str().parse().ok()).ok_or_else(|| "its URL is not a plain http or https one".into())
}

/// In seconds, or as a date.
fn retry_after(value: &str) -> Option<Duration> {
    let until = || Some(httpdate::parse_http_date(value).ok()?.duration_since(SystemTime::now()).unwrap_or_default());
    value.trim().parse().ok().map(Duration::from_secs).or_else(until)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Nothing is sent: these only ask what would be admitted.
    #[test]
    fn only_the_named_host_is_admitted_wherever_a_redirect_leads() {
        let limits = Limits { time: Duration::from_secs(1), bytes: 1 };
        let fetcher = Fetcher::new("Store.test", Some("Bearer x"), limits).unwrap();
        let from = parse("https://store.test/a/b.png").unwrap();
        let admits = |location| resolve(&from, location).and_then(|uri| fetcher.admit(&uri, None)).is_ok();
        for location in ["c.png", "/c d.png", "?v=2", "//store.test/c", "https://STORE.test:443/c"] {
            assert!(admits(location), "{location}");
        }
        for location in [
            "//other.test/c",
            "https://store.test.other.test/c",
            "https://store.test@other.test/c",
            "https://store.test:8443/c",
            "http://store.test/c",
            "\\\\other.test/c",
            "file:///c",
        ] {
            assert!(!admits(location), "{location}");
        }
    }

    #[test]
    fn the_captures_url_is_taken_and_never_another_pictures() {
        let chosen = |keys: &[&str]| capture_url(keys.iter().map(|&key| (key.into(), key.into())).collect());
        assert_eq!(chosen(&["logo_url", "manual_url", "thumbnail_image"]), None);
        assert_eq!(chosen(&["original_image_url", "image_url"]).unwrap(), "image_url");
        assert_eq!(
            chosen(&["url", "photo", "device_info.compositeImageUrl"]).unwrap(),
            "device_info.compositeImageUrl"
        );
    }

    #[test]
    fn a_new_signature_is_the_same_address_and_a_new_version_is_not() {
        let signed = unsigned("https://a.test/7.png?v=1&token=x&X-Amz-Date=1&se=2");
        assert_eq!(signed, unsigned("https://a.test/7.png?token=y&v=1"));
        assert_ne!(signed, unsigned("https://a.test/7.png?v=2&token=x"));
    }

    #[test]
    fn a_wait_is_seconds_or_a_date() {
        assert_eq!(retry_after("7"), Some(Duration::from_secs(7)));
        assert_eq!(retry_after("Sun, 06 Nov 1994 08:49:37 GMT"), Some(Duration::ZERO));
        assert_eq!(retry_after("soon"), None);
    }
}
