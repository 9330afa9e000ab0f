import * as v from 'valibot';
import { type CallService, callForJson, type ServiceRequest, serviceProblem } from '../platform/http/service';

const configurationSchema = v.object({
  issuer: v.string(),
  jwks_uri: v.string(),
  authorization_endpoint: v.optional(v.string(), ''),
  token_endpoint: v.optional(v.string(), ''),
});

/** Where an OpenID Connect issuer has its keys and its sign-in. */
export async function discover(
  call: CallService,
  issuer: string,
  failure: ServiceRequest['failure'],
): Promise<v.InferOutput<typeof configurationSchema>> {
  const url = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
  const configuration = await callForJson(call, { url, failure }, configurationSchema);
  if (configuration.issuer !== issuer) throw serviceProblem(failure, 'its configuration names another issuer');
  return configuration;
}
