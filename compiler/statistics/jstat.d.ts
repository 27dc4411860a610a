// jstat ships no types. These are the functions that we call.
declare module 'jstat' {
  const jStat: {
    normal: {
      cdf(x: number, mean: number, sigma: number): number;
      inv(p: number, mean: number, sigma: number): number;
    };
    beta: {
      cdf(x: number, alpha: number, beta: number): number;
      inv(p: number, alpha: number, beta: number): number;
    };
    studentt: {
      cdf(x: number, freedom: number): number;
      inv(p: number, freedom: number): number;
    };
  };
  export default jStat;
}
