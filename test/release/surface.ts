// What the first release offered, as lists of words. Nothing may be taken out of them.

export const EXPORTS = {
  geocast: `HilBench InputError Testbed checkLayout espruinoMotes motesWithRadio project readLayout readLinks
    readScenario readTestbedFile readTrace runScenario unproject virtualMotes`,
  'geocast/firmware': `MAX_PAYLOAD_BYTES backbone circleAt hmacSigner latLonOf pointAt rectangleAt startMote`,
};

/** `<>` is an argument and `[]` an optional one. A flag with `=` takes a value, and one with `!` must be given. */
export const COMMANDS = {
  send: `<> --from=! --circle= --rect= --text=! --algorithm=sf --algorithm=spg --algorithm=sf+spg
    --algorithm=sf+spg+g --flood=all --flood=planar --json --report= --svg= --trace= --timeout= --range=
    --links= --min-pdr= --loss= --collisions --shadowing= --seed= --max-neighbours= --lifetime= --backbone
    --motes=virtual --motes=espruino --radio=ble --radio=lora --band= --spreading-factor= --kill= --reboot=`,
  view: `<> --port= --no-open --range= --links= --min-pdr= --loss= --collisions --shadowing= --seed=
    --max-neighbours= --lifetime= --backbone --motes=virtual --motes=espruino --radio=ble --radio=lora --band=
    --spreading-factor=`,
  check: `<> --range= --links= --min-pdr= --max-neighbours= --json`,
  build: `--board=! --radio= --gps --app= --key --backbone --out= --json`,
  init: `<> -o= --out= --port= --board= --baud= --key --range= --force --radio=ble --radio=lora --band=
    --spreading-factor= --network= --gps --origin= --app= --backbone`,
  ports: `[...] --port= --baud= --json`,
  flash: `[] --only= --force --jobs= --json --port= --board= --id= --at= --baud= --radio=ble --radio=lora --band=
    --spreading-factor= --network= --gps --origin= --app= --backbone --key-file= --centre= --unit=`,
  install: `--board=! --image= --port= --baud= --esptool= --drive=`,
  status: `<> [...] --json`,
  monitor: `<> --trace= --json --brief --seconds=`,
  hil: `<> [...] --no-suite --junit= --json --motes=virtual --motes=espruino --frame-ms=`,
  experiment: `--runs= --sweep=density --sweep=region --sweep=field --out= --force --seed= --cores=`,
  compare: `[] --range= --links= --min-pdr= --loss= --collisions --field= --density= --region= --networks= --geocasts=
    --payload= --json --out= --force --seed= --cores=`,
};

export const JSON_FIELDS = {
  'send examples/lake.csv --range 30 --from 1 --circle 20,20,30 --text hi --json': `source algorithm flood inRegion reachable delivered missed duplicates flaggedRepeats latencyMs frames bytes
    beacons leftInQueues`,
  'check examples/lake.csv --range 30 --json': `range motes links components cutMotes leastRange widestGap maxNeighbours overfull unitMetres sharedPositions`,
};
