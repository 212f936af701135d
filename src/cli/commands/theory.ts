import type { Command } from 'commander';

const withOutput = (command: Command, plot: string) =>
  command.option('--json', 'print JSON').option('--plot <file.svg>', `draw ${plot}`);

const withLink = (command: Command) =>
  command
    .requiredOption('--antennas <count>', 'receive antennas, B')
    .requiredOption('--users <count>', 'users, U')
    .requiredOption('--snr-db <dB>', 'Ex/N0')
    .option('--modulation <name>', 'bpsk, qpsk, 8psk, 16qam, 64qam, 256qam or 1024qam', 'qpsk')
    .option('--gains-db <list>', 'one power gain for each user, such as "[-6, 0, 6]"')
    .option('--spread-db <dB>', 'gains evenly spaced over this range, centred on 0 dB')
    .option('--mismatch-db <dB>', 'how much too high the signal power is that L-MMSE is told');

export function theoryCommand(program: Command) {
  const theory = program.command('theory').description('answer in closed form, without simulating');

  withOutput(withLink(theory.command('predict')), 'the symbol error rate against SNR')
    .description('error variance, SINR, rate, SER and BER of MRC, ZF and L-MMSE on i.i.d. Rayleigh fading')
    .option('--finite', 'average over the fading of this very size, instead of the large-system limit')
    .action(async (options) => (await import('../theory/link.js')).showPrediction(options));

  withOutput(withLink(theory.command('state-evolution')), 'the error variance against the iteration')
    .description('the error of NOPE and MMSE-AMP after each iteration, in the large-system limit')
    .option('--iterations <count>', 'how many to show', '20')
    .action(async (options) => (await import('../theory/link.js')).showStateEvolution(options));

  withOutput(theory.command('max-ratio'), 'the largest ratio against the rate')
    .description('the most users for each antenna at which an equalizer stays near the AWGN bound')
    .option('--loss-db <dB>', 'the SNR loss allowed', '1')
    .option('--rate <bits>', 'bits a user and channel use', '1.5')
    .action(async (options) => (await import('../theory/rates.js')).showMaxRatio(options));

  withOutput(theory.command('rates'), 'the rates against SNR')
    .description('achievable rates, also of an L-MMSE equalizer that has to estimate the signal power')
    .option('--ratio <beta>', 'users for each antenna (default: 0.3)')
    .option('--antennas <count>', 'with --users, instead of --ratio')
    .option('--users <count>', 'with --antennas, instead of --ratio')
    .option('--snr-db <dB>', 'one Ex/N0, or a list such as "[0, 5, 10]" (default: -10 to 20)')
    .option('--training-symbols <count>', 'the samples from which the signal power is estimated', '2')
    .action(async (options) => (await import('../theory/rates.js')).showRates(options));
}
