// What other services may use of this one.

export { forecastPackages, forecastUpgrades, type PackageForecast, type UpgradeForecast } from './upgrade-forecast';
export { presencesIn } from './why';
