// Serves a provider on a free port of loopback, and prints its issuer.
// Its sign-in form takes the claims of whoever is to be signed in, as JSON.
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";

const FORM = `<!doctype html><title>Provider</title><link rel="icon" href="data:,">
<form method="post"><input name="claims"><button>Continue</button></form>`;

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const issuer = `http://127.0.0.1:${server.address().port}`;
const people = new Map();
const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });

const provider = new Provider(issuer, {
  clients: [
    { client_id: "tankrbi", client_secret: "$a~secret", redirect_uris: ["http://localhost/"] },
  ],
  jwks: { keys: [privateKey.export({ format: "jwk" })] },
  cookies: { keys: ["for the tests"] },
  pkce: { required: () => true },
  features: { devInteractions: { enabled: false } },
  claims: {
    email: ["email", "email_verified", "xms_edov"],
    profile: ["preferred_username", "given_name", "family_name"],
  },
  findAccount: (_context, sub) => ({ accountId: sub, claims: () => people.get(sub) }),
  renderError: (context, error) => (context.body = error),
});
// The tests' own server takes a free port too.
provider.Client.prototype.redirectUriAllowed = (uri) =>
  /^http:\/\/(localhost:\d+|testserver)\/account\/sign-on\/return\/$/.test(uri);

async function signIn(request, response) {
  if (request.method === "GET") return response.setHeader("Content-Type", "text/html").end(FORM);
  const claims = JSON.parse(new URLSearchParams(await text(request)).get("claims"));
  if (!claims) return provider.interactionFinished(request, response, { error: "access_denied" });
  people.set(claims.sub, claims);
  const grant = new provider.Grant({ accountId: claims.sub, clientId: "tankrbi" });
  grant.addOIDCScope("openid email profile");
  const result = { login: { accountId: claims.sub }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}

const protocol = provider.callback();
server.on("request", (request, response) =>
  (request.url.startsWith("/interaction/") ? signIn : protocol)(request, response),
);
console.log(issuer);
// It ends with whoever started it.
process.stdin.on("end", process.exit).resume();
