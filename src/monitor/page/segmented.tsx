interface Props<T extends string> {
  readonly label: string;
  readonly choices: readonly (readonly [value: T, text: string, disabled?: boolean])[];
  readonly value: T;
  readonly onChange: (value: T) => void;
}

/** Radio buttons in one strip. */
export const Segmented = <T extends string>({ label, choices, value, onChange }: Props<T>) => (
  <div class="chips segmented" role="radiogroup" aria-label={label}>
    {choices.map(([choice, text, disabled]) => (
      <label key={choice}>
        <input
          type="radio"
          name={label}
          checked={choice === value}
          disabled={disabled}
          onChange={() => onChange(choice)}
        />
        {text}
      </label>
    ))}
  </div>
);
