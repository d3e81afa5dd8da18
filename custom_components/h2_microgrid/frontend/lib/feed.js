// One subscription to the site, shared by all cards on the page.

// The server writes each second. After this long without it, nothing shown can be trusted.
const SILENCE_MS = 10_000;
const RETRY_MS = 3000;
// A change of view removes all cards before it adds the next.
const LINGER_MS = 5000;

class Feed {
  layout = null;
  readings = null;
  safety = null;
  rules = null;
  trips = null;
  /** "connecting", "live" or "lost". */
  link = "connecting";

  #listeners = new Set();
  #connection = null;
  #subscription = null;
  #clockOffsetMs = 0;
  #silence;
  #retry;
  #linger;

  /** The server's time in ms: a wall tablet's clock may be minutes off. */
  now() {
    return Date.now() + this.#clockOffsetMs;
  }

  listen(connection, listener) {
    this.#listeners.add(listener);
    clearTimeout(this.#linger);
    if (this.#connection) return;
    this.#connection = connection;
    connection.addEventListener("ready", this.#subscribe);
    connection.addEventListener("disconnected", this.#lose);
    this.#expectMore();
    this.#subscribe();
  }

  forget(listener) {
    if (this.#listeners.delete(listener) && !this.#listeners.size) {
      this.#linger = setTimeout(() => this.#close(), LINGER_MS);
    }
  }

  // After a restart the connection is back before the integration is, hence the retries.
  #subscribe = () => {
    clearTimeout(this.#retry);
    const subscription = this.#connection
      .subscribeMessage(this.#receive, { type: "h2_microgrid/subscribe" }, { resubscribe: false })
      .catch(() => {
        if (this.#subscription === subscription) {
          this.#retry = setTimeout(this.#subscribe, RETRY_MS);
        }
      });
    this.#subscription = subscription;
  };

  #receive = ({ now, ...parts }) => {
    if (!this.#connection) return;
    this.#clockOffsetMs = now * 1000 - Date.now();
    Object.assign(this, parts, { link: "live" });
    this.#expectMore();
    this.#tell();
  };

  #expectMore() {
    clearTimeout(this.#silence);
    this.#silence = setTimeout(this.#lose, SILENCE_MS);
  }

  #lose = () => {
    this.link = "lost";
    this.#tell();
  };

  #tell() {
    for (const listener of this.#listeners) listener();
  }

  #close() {
    clearTimeout(this.#silence);
    clearTimeout(this.#retry);
    this.#connection.removeEventListener("ready", this.#subscribe);
    this.#connection.removeEventListener("disconnected", this.#lose);
    if (this.#connection.connected) {
      this.#subscription.then((unsubscribe) => unsubscribe?.()).catch(() => {});
    }
    this.#connection = this.#subscription = null;
    this.link = "connecting";
  }
}

export const feed = new Feed();
