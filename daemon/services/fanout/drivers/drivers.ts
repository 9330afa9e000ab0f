import type { Ecosystem } from '../../../core/model/ecosystem';
import { crates } from './crates/driver';
import type { Driver } from './driver';
import { hex } from './hex/driver';
import { jsr } from './jsr/driver';
import { maven } from './maven/driver';
import { npm } from './npm/driver';
import { nuget } from './nuget/driver';
import { pypi } from './pypi/driver';
import { swiftpm } from './swiftpm/driver';

export const drivers: Readonly<Record<Ecosystem, Driver>> = {
  npm,
  jsr,
  pypi,
  maven: maven('maven'),
  kotlin: maven('kotlin'),
  nuget,
  crates,
  hex,
  swiftpm,
};
