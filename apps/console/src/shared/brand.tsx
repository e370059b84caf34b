import styles from './brand.module.css';

export function Brand() {
  return (
    <span className={styles.brand}>
      <img src={`${import.meta.env.BASE_URL}logo.svg`} alt="" width={22} height={22} />
      Codex Fleet
    </span>
  );
}
