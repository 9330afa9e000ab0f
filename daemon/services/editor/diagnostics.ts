import { type Connection, type Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver';
import { type Place, type Problem, type Warning, withoutSecrets } from '../../../protocol/problem';
import { groupBy } from '../../core/model/collections';
import type { Analysis } from './analysis/analyse';
import { hintForEditor } from './named-commands';
import { type OpenFile, rangeOfPlace } from './open-file';

export interface Findings extends Pick<Analysis, 'problems' | 'warnings'> {
  /** What has no place of its own is shown at the top of this file. */
  readonly manifest: string;
}

interface DiagnosticsClient {
  readonly connection: Connection;
  fileAt(path: string): OpenFile | undefined;
  uriOf(path: string): string;
}

/** What each project has found. Two projects may read one file, and an editor takes a file's diagnostics whole. */
export class DiagnosticsPublisher {
  readonly #byRoot = new Map<string, Map<string, Located[]>>();

  constructor(private readonly audience: DiagnosticsClient) {}

  show(root: string, findings: Findings | undefined): void {
    const located = findings ? locate(findings, (path) => this.audience.uriOf(path)) : [];
    const byFile = groupBy(located, ({ file }) => file);
    const files = new Set([...(this.#byRoot.get(root)?.keys() ?? []), ...byFile.keys()]);
    if (findings) this.#byRoot.set(root, byFile.set(findings.manifest, byFile.get(findings.manifest) ?? []));
    else this.#byRoot.delete(root);
    for (const file of findings ? files.add(findings.manifest) : files) this.#publish(file);
  }

  #publish(file: string): void {
    const all = [...this.#byRoot.values()].flatMap((byFile) => byFile.get(file) ?? []);
    const distinct = new Map(all.map(({ diagnostic }) => [JSON.stringify(diagnostic), diagnostic]));
    void this.audience.connection.sendDiagnostics({
      uri: this.audience.uriOf(file),
      version: this.audience.fileAt(file)?.document.version,
      diagnostics: [...distinct.values()],
    });
  }
}

/** Every place that shares the blame for a problem. */
export function placesOf(report: Warning & Pick<Problem, 'related'>): (Warning & Place)[] {
  return [report, ...(report.related ?? [])].filter((one): one is Warning & Place => one.location !== undefined);
}

interface Located {
  readonly file: string;
  readonly diagnostic: Diagnostic;
}

/** These stop nothing from running. */
const mildCodes: Partial<Record<Problem['code'], Partial<Diagnostic>>> = {
  M057_LINK_E010: { severity: DiagnosticSeverity.Hint, tags: [DiagnosticTag.Unnecessary] },
  M057_ADV_E001: { severity: DiagnosticSeverity.Warning },
  M057_CAP_E006: { severity: DiagnosticSeverity.Warning },
  M057_OFFLINE_E001: { severity: DiagnosticSeverity.Information },
};

function locate({ problems, warnings, manifest }: Findings, uriOf: (path: string) => string): Located[] {
  const top: Place = { location: { file: manifest, line: 1, column: 1 } };
  return [...problems, ...warnings].map(withoutSecrets).flatMap((report: Warning & Partial<Problem>) => {
    const { code, message, hint } = report;
    const places = placesOf(report);
    return (places.length > 0 ? places : [top]).map((place) => ({
      file: place.location.file,
      diagnostic: {
        range: rangeOfPlace(place),
        severity: code ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
        source: 'mochi',
        code,
        message: hint ? `${message}\nhint: ${hintForEditor(hint)}` : message,
        relatedInformation: places
          .filter((other) => other !== place)
          .map((other) => ({
            location: { uri: uriOf(other.location.file), range: rangeOfPlace(other) },
            message: other.message === message ? 'this line shares the blame' : other.message,
          })),
        ...(code && mildCodes[code]),
      },
    }));
  });
}
