// Stands in for the dashboard right after set-up. The page on which the integration was added
// lacks main.js, so this has the server put the real dashboard in place, and loads the page anew.

class Opener extends HTMLElement {
  async connectedCallback() {
    const { conn } = await window.hassConnection;
    await conn.sendMessagePromise({ type: "h2_microgrid/opened" });
    location.reload();
  }
}

customElements.define("h2-microgrid-opener", Opener);
